import { useState } from 'preact/hooks';
import type { CorrectionView } from '#libs/board';
import { chicago, dollars, grouped } from '../format';
import { useAction } from '../hooks';
import type { Source } from './source';
import { ACCOUNT, type Column, Table } from '../table';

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

/** A decision is final (10N04), so it takes a second press. That is on the same button, which keeps the focus. */
function Decide({ id, source }: { id: string; source: Source }) {
  const [armed, arm] = useState<string>();
  const { status, run } = useAction();
  const press = (decision: string) => {
    arm(armed === decision ? undefined : decision);
    if (armed === decision) run(() => source.act('decisions', { correction: id, decision }), 'Sent.');
  };
  return (
    <div class="actions">
      {Object.entries({ accept: 'Accept', decline: 'Decline' }).map(([decision, label]) => (
        <button
          key={decision}
          class={armed === decision ? 'primary' : ''}
          onClick={() => press(decision)}
          onBlur={() => arm(undefined)}
        >
          {armed === decision ? `Confirm ${decision}` : label}
        </button>
      ))}
      <span role="status" class="quiet">
        {status}
      </span>
    </div>
  );
}

export function PendingCorrections({
  pending,
  source,
}: {
  pending: CorrectionView[];
  source: Source | undefined;
}) {
  const columns: Column<CorrectionView>[] = [
    { heading: 'Subject', cell: ({ subject }) => subject },
    ...COLUMNS,
    {
      heading: 'Decision',
      cell: ({ id }) => (source ? <Decide id={id} source={source} /> : 'For a designee'),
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
