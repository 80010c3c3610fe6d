import { useEffect, useState } from 'preact/hooks';
import type { Session } from '#libs/board';
import { PendingCorrections } from './corrections';
import { chicago } from './format';
import { Holds } from './holds';
import { useView } from './hooks';
import { Notices } from './notices';
import { NotSignedIn, type Source } from './source';
import { SubjectDetail } from './subject';
import { Timelines } from './timelines';
import { Verdict } from './verdict';

const POLL_MS = 1_000;

interface Props {
  readonly source: Source;
  readonly signOut?: (refused: boolean) => void;
}

function useSession({ source, signOut }: Props): { session?: Session; reachable: boolean } {
  const [state, setState] = useState<{ session?: Session; reachable: boolean }>({ reachable: true });
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let wanted = true;
    const poll = () =>
      void source
        .session()
        .then(
          (session) => setState({ session, reachable: true }),
          (error: unknown) =>
            error instanceof NotSignedIn
              ? signOut?.(true)
              : setState((last) => ({ ...last, reachable: false })),
        )
        .finally(() => (timer = wanted && signOut ? setTimeout(poll, POLL_MS) : undefined));
    poll();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [source]);
  return state;
}

export function Night(props: Props) {
  const { source, signOut } = props;
  const { session, reachable } = useSession(props);
  // A console that has restarted may come back with the same revision.
  const revision = `${session?.revision} ${reachable}`;
  const overview = useView(() => source.overview(), [revision]);
  const [chosen, choose] = useState<string>();
  if (!session || !overview) {
    return (
      <main>
        <h1>Expiry night</h1>
        <p role="status">{reachable ? 'Loading…' : 'The console cannot be reached. Trying again…'}</p>
      </main>
    );
  }

  const subject = overview.subjects.find(({ name }) => name === chosen) ?? overview.subjects[0];
  const canAct = session.user?.isDesignee === true;
  const feed = reachable ? session.feed : 'unreachable';
  return (
    <>
      <header>
        <h1>Expiry night</h1>
        {session.rehearsal && <span class="badge rehearsal">Rehearsal</span>}
        <span class={`feed ${feed}`}>{feed}</span>
        <span class="clock">{chicago(session.now, 'EEE d MMM yyyy, HH:mm:ss')} Chicago</span>
        {session.user && (
          <span>
            {session.user.name} · {canAct ? 'designee' : 'reader'}
          </span>
        )}
        {signOut && <button onClick={() => signOut(false)}>Sign out</button>}
      </header>
      <main>
        <Verdict overview={overview} feed={feed} now={session.now} />
        {overview.holds.length > 0 && <Holds holds={overview.holds} source={canAct ? source : undefined} />}
        {overview.pending.length > 0 && (
          <PendingCorrections pending={overview.pending} source={canAct ? source : undefined} />
        )}
        {subject && (
          <>
            <Timelines subjects={overview.subjects} now={session.now} chosen={subject.name} choose={choose} />
            <SubjectDetail
              key={subject.name}
              subject={subject}
              source={source}
              revision={revision}
              canAct={canAct}
            />
          </>
        )}
        <Notices overview={overview} />
      </main>
    </>
  );
}
