import type { CorrectionView } from '#libs/board';
import { Figures } from '../figures';
import { chicago, dollars, grouped } from '../format';
import { ACCOUNT, type Column, Table } from '../table';
import type { Proposal, Propose } from './approval';
import { describeCorrection } from './forecast';

const COLUMNS: Column<CorrectionView>[] = [
  { heading: 'Asked', cell: ({ time }) => chicago(time) },
  ACCOUNT,
  {
    heading: 'Asks to',
    cell: ({ action, quantity, series }) => `${action} ${grouped(quantity)} of the ${series}`,
  },
  { heading: 'Reason', cell: ({ reason }) => reason.replace('-', ' ') },
  {
    heading: 'Exercises',
    cell: ({ effect }) => effect && `${grouped(effect.without)} → ${grouped(effect.with)}`,
    class: 'number',
  },
  {
    heading: 'At stake',
    cell: ({ effect }) => (effect ? <strong>{dollars(effect.dollars)}</strong> : 'no prices yet'),
    class: 'number',
  },
];

const decide = (id: string, decision: 'accept' | 'decline'): Proposal => ({
  title: `${decision === 'accept' ? 'Accept' : 'Decline'} the correction`,
  label: `Confirm ${decision}`,
  path: 'decisions',
  correction: id,
  look({ pending, subjects }) {
    const asked = pending.find((one) => one.id === id);
    if (!asked) return { figures: null, shows: <p>This correction has been decided, or has lapsed.</p> };
    const { subject, effect } = asked;
    const isDue = subjects.some(({ name, day }) => name === subject && day.phase === 'waiting');
    const shows = (
      <>
        <p>
          <bdi>{describeCorrection(asked)}</bdi> in {subject}. The decision is final (Rule 10N04).
        </p>
        {effect ? (
          <Figures
            figures={{
              'Exercised if declined': grouped(effect.without),
              'Exercised if accepted': grouped(effect.with),
              'The account gains, if accepted': dollars(effect.dollars),
            }}
          />
        ) : (
          <p class="verdict warn">There are no prices yet, so what it would cost cannot be told.</p>
        )}
        {isDue && (
          <p class="verdict warn">Final processing is due, and begins as soon as nothing holds it.</p>
        )}
      </>
    );
    const cost = { contracts: effect && effect.with - effect.without, dollars: effect?.dollars ?? null };
    return { figures: [effect, isDue], shows, body: { correction: id, decision, ...cost } };
  },
});

export function PendingCorrections({
  pending,
  propose,
}: {
  pending: CorrectionView[];
  propose: Propose | undefined;
}) {
  const columns: Column<CorrectionView>[] = [
    { heading: 'Subject', cell: ({ subject }) => subject },
    ...COLUMNS,
    {
      heading: 'Decision',
      cell: ({ id }) =>
        propose ? (
          <div class="actions">
            <button onClick={() => propose(decide(id, 'accept'))}>Accept</button>
            <button onClick={() => propose(decide(id, 'decline'))}>Decline</button>
          </div>
        ) : (
          'For a designee'
        ),
    },
  ];
  return (
    <section class="card urgent" aria-labelledby="pending">
      <h2 id="pending">Corrections to decide</h2>
      <Table label="Pending corrections" columns={columns} rows={pending} keyOf={({ id }) => id} />
    </section>
  );
}

export function DecidedCorrections({ decided }: { decided: CorrectionView[] }) {
  const outcome = {
    heading: 'Outcome',
    cell: ({ status, by }: CorrectionView) => (by === undefined ? status : `${status} by ${by}`),
  };
  return (
    <>
      <h3>Corrections</h3>
      <Table label="Decided corrections" columns={[...COLUMNS, outcome]} rows={decided} />
    </>
  );
}
