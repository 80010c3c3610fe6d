import { useState } from 'preact/hooks';
import type { ResultLine } from '#libs/board';
import { PAGE_SIZE } from '../../board/src/search';
import { dollars, grouped } from './format';
import { useAction, useView } from './hooks';
import type { Source } from './source';
import { type Column, Table } from './table';

const figure = (value: number | string | undefined) => (value === undefined ? '' : grouped(value));

const COLUMNS: Column<ResultLine>[] = [
  { heading: 'Date', cell: ({ date }) => date },
  { heading: 'Member', cell: ({ member }) => <bdi>{member}</bdi>, class: 'wrap' },
  { heading: 'Account', cell: ({ account }) => <bdi>{account}</bdi>, class: 'wrap' },
  { heading: 'Series', cell: ({ strike, right }) => right && `${strike} ${right}` },
  { heading: 'Kind', cell: ({ kind, origin }) => (origin ? `${kind}, by ${origin}` : kind) },
  { heading: 'Position', cell: ({ position }) => figure(position), class: 'number' },
  {
    heading: 'Quantity',
    cell: ({ quantity, preliminary }) => (
      <>
        {preliminary !== undefined && <span class="badge window">was {grouped(preliminary)}</span>}{' '}
        {figure(quantity)}
      </>
    ),
    class: 'number',
  },
  { heading: 'Leg', cell: ({ side, future, month }) => side && `${side} ${future} ${month}` },
  { heading: 'Price', cell: ({ price }) => figure(price), class: 'number' },
  { heading: 'Collects', cell: ({ amount }) => amount && dollars(amount), class: 'number' },
];

function save(name: string, csv: string): void {
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function Results({
  subject,
  source,
  revision,
}: {
  subject: string;
  source: Source;
  revision: string;
}) {
  const [{ query, offset }, show] = useState({ query: '', offset: 0 });
  const {
    total = 0,
    lines = [],
    variation = '',
    premium = '',
  } = useView(() => source.results(subject, query, offset), [revision, query, offset]) ?? {};
  const { status, run } = useAction();
  const download = () =>
    run(async () => save(`${subject.replace('/', '-')}.csv`, await source.csv(subject, query)), '');
  return (
    <>
      <h3>Results by member</h3>
      <div class="toolbar">
        <label>
          Search
          <input
            type="search"
            maxLength={200}
            placeholder="Member, account, strike or kind: 101 leg"
            value={query}
            onInput={({ currentTarget }) => show({ query: currentTarget.value, offset: 0 })}
          />
        </label>
        <span role="status" class="quiet">
          {status ||
            (total === 0
              ? 'No lines'
              : `${grouped(offset + 1)} to ${grouped(offset + lines.length)} of ${grouped(total)}`)}
        </span>
        <button disabled={offset === 0} onClick={() => show({ query, offset: offset - PAGE_SIZE })}>
          Previous
        </button>
        <button
          disabled={offset + PAGE_SIZE >= total}
          onClick={() => show({ query, offset: offset + PAGE_SIZE })}
        >
          Next
        </button>
        <button disabled={total === 0} onClick={download}>
          Download CSV
        </button>
      </div>
      {lines.length > 0 && <Table label="Results" columns={COLUMNS} rows={lines} />}
      {lines.length > 0 && (
        <p class="totals">
          All matching lines collect <strong>{dollars(variation)}</strong> in variation and{' '}
          <strong>{dollars(premium)}</strong> in premium.
        </p>
      )}
    </>
  );
}
