import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Api, keptTokens, signOn, type Tokens } from './api';

const DEPARTURE = 'expiry-departure';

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

/** Shows its children to a user who has signed in, with a token or through the company's provider. */
export function SignedIn({ children }: Props) {
  const [{ tokens, fault }, setAccess] = useState({ tokens: keptTokens.get(), fault: '' });
  const [typed, setTyped] = useState('');
  const api = useMemo(() => tokens && new Api(tokens), [tokens]);
  const use = (next?: Tokens, why = '') => {
    keptTokens.set(next);
    setTyped('');
    setAccess({ tokens: next, fault: why });
  };
  const fail = (error: unknown) =>
    use(undefined, `Signing in failed: ${error instanceof Error ? error.message : ''}`);
  useEffect(() => void returnFromProvider()?.then(use, fail), []);
  if (api) return <>{children(api, (why) => use(undefined, why))}</>;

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
