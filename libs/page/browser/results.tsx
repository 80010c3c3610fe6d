import { useState } from 'preact/hooks';
import type { ResultLine, ResultsPage } from '#libs/board';
import { PAGE_SIZE } from '../../board/src/search';
import { dollars, figure, grouped } from './format';
import { useAction, useView } from './hooks';
import { Pager, Search } from './pager';
import { type Column, Table } from './table';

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

const FORMATS = { CSV: ['csv', 'text/csv'], FIXML: ['xml', 'application/xml'] } as const;

export interface ResultsSource {
  results(subject: string, query: string, offset: number): Promise<ResultsPage>;
  readonly downloads: Partial<
    Record<keyof typeof FORMATS, (subject: string, query: string) => Promise<string>>
  >;
}

function save(name: string, type: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

interface Props {
  readonly subject: string;
  readonly source: ResultsSource;
  readonly revision: string;
  readonly isOneMember?: boolean;
}

export function Results({ subject, source, revision, isOneMember }: Props) {
  const [{ query, offset }, show] = useState({ query: '', offset: 0 });
  const {
    total = 0,
    lines = [],
    variation = '',
    premium = '',
  } = useView(() => source.results(subject, query, offset), [revision, query, offset]) ?? {};
  const { status, run } = useAction();
  const columns = COLUMNS.filter(({ heading }) => !isOneMember || heading !== 'Member');
  const hint = isOneMember
    ? 'Account, strike or kind: house leg'
    : 'Member, account, strike or kind: 101 leg';
  return (
    <>
      <div class="toolbar">
        <Search hint={hint} value={query} onSearch={(words) => show({ query: words, offset: 0 })} />
        <Pager
          offset={offset}
          size={PAGE_SIZE}
          total={total}
          status={status}
          go={(to) => show({ query, offset: to })}
        />
        {Object.entries(source.downloads).map(([format, load]) => {
          const [extension, type] = FORMATS[format as keyof typeof FORMATS];
          const download = async () =>
            save(`${subject.replace('/', '-')}.${extension}`, type, await load(subject, query));
          return (
            <button key={format} disabled={total === 0} onClick={() => run(download, '')}>
              Download {format}
            </button>
          );
        })}
      </div>
      {lines.length > 0 && <Table label="Results" columns={columns} rows={lines} />}
      {lines.length > 0 && (
        <p class="totals">
          All matching lines collect <strong>{dollars(variation)}</strong> in variation and{' '}
          <strong>{dollars(premium)}</strong> in premium.
        </p>
      )}
    </>
  );
}
