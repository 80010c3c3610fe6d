import { useState } from 'preact/hooks';
import { useView } from '../hooks';
import { Header, Loading, useSession } from '../session';
import type { SignOut } from '../sign-in';
import { Approval, type Proposal } from './approval';
import { PendingCorrections } from './corrections';
import { Holds } from './holds';
import { Notices } from './notices';
import type { Source } from './source';
import { SubjectDetail } from './subject';
import { Timelines } from './timelines';
import { Verdict } from './verdict';

export function Night({ source, signOut }: { source: Source; signOut?: SignOut }) {
  const { session, feed } = useSession(() => source.session(), signOut);
  // A console that has restarted may come back with the same revision.
  const revision = `${session?.revision} ${feed === 'unreachable'}`;
  // A price falls overdue with no event, so each minute counts too.
  const overview = useView(() => source.overview(), [revision, session?.now.slice(0, 16)]);
  const [chosen, choose] = useState<string>();
  const [proposal, setProposal] = useState<Proposal>();
  if (!session || !overview) return <Loading site="console" feed={feed} />;

  const subject = overview.subjects.find(({ name }) => name === chosen) ?? overview.subjects[0];
  const canAct = session.user?.isDesignee === true;
  const propose = canAct ? setProposal : undefined;
  return (
    <>
      <Header session={session} feed={feed} role={canAct ? 'designee' : 'reader'} signOut={signOut} />
      <main>
        <Verdict overview={overview} feed={feed} session={session} />
        {overview.holds.length > 0 && <Holds holds={overview.holds} propose={propose} />}
        {overview.pending.length > 0 && <PendingCorrections pending={overview.pending} propose={propose} />}
        {subject && (
          <>
            <Timelines
              subjects={overview.subjects}
              holds={overview.holds}
              now={session.now}
              chosen={subject.name}
              choose={choose}
            />
            <SubjectDetail
              key={subject.name}
              subject={subject}
              source={source}
              revision={revision}
              propose={propose}
            />
          </>
        )}
        <Notices overview={overview} acts={source.acts} />
        {proposal && source.acts && (
          <Approval
            proposal={proposal}
            overview={overview}
            acts={source.acts}
            close={() => setProposal(undefined)}
          />
        )}
      </main>
    </>
  );
}
