import { useState } from 'preact/hooks';
import type { HoldView } from '#libs/board';
import { chicago, dollars } from '../format';
import { useAction } from '../hooks';
import type { Source } from './source';
import { type Column, Table } from '../table';

/** Final processing may follow at once, so it takes a second press. */
function Release({ hold: { product, expiry, code }, source }: { hold: HoldView; source: Source }) {
  const [isArmed, arm] = useState(false);
  const { status, run } = useAction();
  const press = () => {
    arm(!isArmed);
    if (isArmed) run(() => source.act('releases', { product, expiry, code }), 'Sent.');
  };
  return (
    <div class="actions">
      <button class={isArmed ? 'primary' : ''} onClick={press} onBlur={() => arm(false)}>
        {isArmed ? 'Confirm release' : 'Release'}
      </button>
      <span role="status" class="quiet">
        {status}
      </span>
    </div>
  );
}

export function Holds({ holds, source }: { holds: HoldView[]; source: Source | undefined }) {
  const columns: Column<HoldView>[] = [
    { heading: 'Raised', cell: ({ time }) => chicago(time, 'd MMM HH:mm:ss') },
    { heading: 'Hold', cell: ({ code }) => code },
    { heading: 'Doubt', cell: ({ message }) => <bdi>{message}</bdi>, class: 'wrap' },
    {
      heading: 'At stake',
      cell: (hold) =>
        hold.dollars === undefined ? 'no prices yet' : <strong>{dollars(hold.dollars)}</strong>,
      class: 'number',
    },
    {
      heading: 'If it is right',
      cell: (hold) => (source ? <Release hold={hold} source={source} /> : 'For a designee'),
    },
  ];
  // A new doubt makes a new row, so that a button armed for the last one does not release it unread.
  return (
    <section class="card urgent" aria-labelledby="holds">
      <h2 id="holds">Held before final processing</h2>
      <Table label="Holds" columns={columns} rows={holds} keyOf={({ message }) => message} />
    </section>
  );
}
