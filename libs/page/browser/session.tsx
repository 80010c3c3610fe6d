import { useEffect, useState } from 'preact/hooks';
import type { ServiceState, Session } from '#libs/board';
import { NotSignedIn, Refused } from './api';
import { chicago } from './format';
import type { SignOut } from './sign-in';

const POLL_MS = 1_000;

export type FeedState = Session['feed'] | 'unreachable';

/** Asks once a second, unless it is a report, which has nobody to sign out. */
export function useSession(
  load: () => Promise<Session>,
  signOut?: SignOut,
): { session?: Session; feed: FeedState } {
  const [state, setState] = useState<{ session?: Session; feed: FeedState }>({ feed: 'behind' });
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let wanted = true;
    const fail = (error: unknown) => {
      if (error instanceof NotSignedIn) signOut?.('That token is not known, or has expired.');
      else if (error instanceof Refused) signOut?.(`You cannot sign in here: ${error.message}.`);
      // What was last said of the services may no longer hold.
      else
        setState(({ session }) => ({
          session: session && { ...session, figures: undefined, services: undefined },
          feed: 'unreachable',
        }));
    };
    const poll = () =>
      void load()
        .then((session) => setState({ session, feed: session.feed }), fail)
        .finally(() => (timer = wanted && signOut ? setTimeout(poll, POLL_MS) : undefined));
    poll();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, []);
  return state;
}

/** Why the page may not be the truth, if there is a reason. */
export function troubleOf(site: string, feed: FeedState): string | undefined {
  const troubles: Partial<Record<FeedState, string>> = {
    unreachable: `Disconnected: the ${site} cannot be reached, so this page may be out of date.`,
    disconnected: `Disconnected: the ${site} cannot reach Kafka, so this page may be out of date.`,
    incomplete: `Incomplete: events have left the topic, and the ${site} has no checkpoint for them, so subjects may be missing.`,
    behind: `Behind: the ${site} is still reading events, so this page is not complete yet.`,
  };
  return troubles[feed];
}

/** For operators: the services that are in this state, as a phrase. */
function named({ services }: Session, state: ServiceState): { names: string; isOne: boolean } | undefined {
  const names = Object.entries(services ?? {})
    .filter(([, its]) => its === state)
    .map(([name]) => (name === 'intake' ? name : `the ${name}`));
  if (names.length === 0) return undefined;
  return { names: new Intl.ListFormat('en-GB').format(names), isOne: names.length === 1 };
}

/** What the console says of the services that have stopped, and of those that it cannot vouch for. */
export function servicesOf(session: Session): { stopped?: string; unheard?: string } {
  const [stopped, unheard] = [named(session, 'stopped'), named(session, 'unknown')];
  return {
    stopped:
      stopped &&
      `${stopped.names.replace(/^./, (first) => first.toUpperCase())} ${stopped.isOne ? 'has' : 'have'} stopped working, so this page is out of date. What is sent meanwhile still counts by its stamp.`,
    unheard:
      unheard &&
      `No heartbeat is heard from ${unheard.names}, so ${unheard.isOne ? 'it' : 'they'} may not be running.`,
  };
}

/** What the gateway tells a member whose figures are not known to be current. */
export function Staleness({ figures }: Pick<Session, 'figures'>) {
  const counts = 'What you send still counts by the time at which it is received';
  if (figures === 'stale')
    return (
      <p role="alert" class="verdict bad">
        <strong>These figures are stale</strong> The clearing house is not updating them at present. {counts},
        though its answer will be late. The deadlines stand.
      </p>
    );
  return figures === 'unknown' ? (
    <p role="status" class="verdict warn">
      The gateway cannot tell whether these figures are up to date. {counts}.
    </p>
  ) : null;
}

export function Loading({ site, feed }: { site: string; feed: FeedState }) {
  return (
    <main>
      <h1>{document.title}</h1>
      <p role="status">
        {feed === 'unreachable'
          ? `The ${site} cannot be reached. Trying again…`
          : feed === 'disconnected'
            ? `The ${site} cannot reach Kafka. Trying again…`
            : 'Reading the events…'}
      </p>
    </main>
  );
}

interface Props {
  readonly session: Session;
  readonly feed: FeedState;
  readonly role: string;
  readonly signOut: SignOut | undefined;
}

export function Header({ session: { rehearsal, now, user, figures }, feed, role, signOut }: Props) {
  const state = feed === 'live' && figures === 'stale' ? figures : feed;
  return (
    <header>
      <h1>{document.title}</h1>
      {rehearsal && <span class="badge rehearsal">Rehearsal</span>}
      <span class={`feed ${state}`}>{state}</span>
      <span class="clock">{chicago(now, 'EEE d MMM yyyy, HH:mm:ss')} Chicago</span>
      {user && (
        <span>
          <bdi>{user.name}</bdi> · {role}
        </span>
      )}
      {signOut && <button onClick={() => signOut()}>Sign out</button>}
    </header>
  );
}
