import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Api, keptTokens, signOn, Suspended, type Tokens } from './api';

const DEPARTURE = 'expiry-departure';
/** The wait doubles, since a provider may be refusing because it is asked too often. */
const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [1_000, 15_000];

/** Told why, if it is not the user's wish. */
export type SignOut = (why?: string) => void;

async function leaveForProvider(): Promise<void> {
  const departure = await signOn<{ url: string }>('begin', { url: location.origin + location.pathname });
  sessionStorage.setItem(DEPARTURE, JSON.stringify(departure));
  location.assign(departure.url);
}

/** If the provider has just sent the user back. Its code leaves the address at once. */
function returnFromProvider(): Promise<Tokens> | undefined {
  const [departure, url] = [sessionStorage.getItem(DEPARTURE), location.href];
  if (departure === null || !new URLSearchParams(location.search).has('state')) return undefined;
  sessionStorage.removeItem(DEPARTURE);
  history.replaceState(null, '', location.pathname);
  return signOn('finish', { ...(JSON.parse(departure) as object), url });
}

interface Props {
  readonly children: (api: Api, signOut: SignOut) => ComponentChildren;
}

/** Takes its children off the page while the session is suspended, and asks until it is not. */
function UnlessSuspended({ api, signOut, children }: Props & { api: Api; signOut: SignOut }) {
  const [why, setWhy] = useState<string>();
  const isSuspended = why !== undefined;
  api.onSuspended = setWhy;
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const askAfter = (waitMs: number) => {
      // Whatever else is wrong, the children find it for themselves and say so.
      const settle = (outcome: unknown) =>
        outcome instanceof Suspended ? askAfter(Math.min(2 * waitMs, LONGEST_WAIT_MS)) : setWhy(undefined);
      timer = setTimeout(() => void api.read('session').then(settle, settle), waitMs);
    };
    if (isSuspended) askAfter(FIRST_WAIT_MS);
    return () => clearTimeout(timer);
  }, [isSuspended]);
  if (!isSuspended) return <>{children(api, signOut)}</>;

  return (
    <main class="sign-in">
      <form class="card">
        <h1>{document.title}</h1>
        <p role="alert" class="verdict warn">
          {why}
        </p>
        <p class="quiet">
          Positions are hidden for now. This page keeps trying, and will come back by itself.
        </p>
        <button type="button" onClick={() => signOut()}>
          Sign out
        </button>
      </form>
    </main>
  );
}

/** Shows its children to a user who has signed in, with a token or through the company's provider. */
export function SignedIn({ children }: Props) {
  const [{ api, fault, turn }, setAccess] = useState(() => {
    const tokens = keptTokens.get();
    return { api: tokens && new Api(tokens), fault: '', turn: 0 };
  });
  const [typed, setTyped] = useState('');
  const latestTurn = useRef(turn);
  /** Each sign-in and sign-out begins a turn. An answer that was asked for in an earlier one changes nothing. */
  const use = (next?: Tokens, why = '') => {
    if (turn !== latestTurn.current) return;
    api?.end();
    keptTokens.set(next);
    setTyped('');
    setAccess({ api: next && new Api(next), fault: why, turn: ++latestTurn.current });
  };
  const fail = (error: unknown) =>
    use(undefined, `Signing in failed: ${error instanceof Error ? error.message : ''}`);
  useEffect(() => void returnFromProvider()?.then(use, fail), []);
  if (api)
    return (
      <UnlessSuspended key={turn} api={api} signOut={(why) => use(undefined, why)}>
        {children}
      </UnlessSuspended>
    );

  const hasSignOn = 'signOn' in document.body.dataset;
  const submit = (event: Event) => {
    event.preventDefault();
    use({ token: typed.trim() });
  };
  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <h1>{document.title}</h1>
        <p class="quiet">Positions are confidential. Sign in to see them.</p>
        {hasSignOn && (
          <button type="button" class="primary" onClick={() => void leaveForProvider().catch(fail)}>
            Use single sign-on
          </button>
        )}
        <label>
          Token
          <input
            type="password"
            required
            autofocus={!hasSignOn}
            pattern="\s*[!-~]+\s*"
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        </label>
        <button class={hasSignOn ? '' : 'primary'}>Sign in</button>
        <p role="alert" class="bad-text">
          {fault}
        </p>
      </form>
    </main>
  );
}
