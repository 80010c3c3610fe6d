import type { Outlook } from '#libs/board';
import { Moneyness } from '../figures';
import { counted, dollars, grouped } from '../format';
import { ACCOUNT, type Column, Table } from '../table';

type Row = Outlook['silent'][number];

const columnsFor = (money: string): Column<Row>[] => [
  ACCOUNT,
  { heading: 'Series', cell: ({ strike, right }) => `${strike} ${right}` },
  { heading: 'Money', cell: ({ inTheMoneyBy }) => <Moneyness by={inTheMoneyBy} /> },
  { heading: 'Long', cell: ({ long }) => grouped(long), class: 'number' },
  { heading: 'Exercises', cell: ({ exercised }) => grouped(exercised), class: 'number' },
  {
    heading: money,
    cell: (row) => (
      <>
        {row.basis === 'threshold' && <span class="quiet">by threshold </span>}
        {dollars(row.dollars)}
      </>
    ),
    class: 'number',
  },
];

/** The two lists that an operator rings members about before the cutoff. */
export function Watchlists({ outlook, near }: { outlook: Outlook; near: string }) {
  const { contrary, contraryPositions, givenUp, silent, isExpiry } = outlook;
  const some = contrary.length < contraryPositions ? '; these give up the most' : '';
  return (
    <div class="halves">
      <div>
        <h3>Contrary so far</h3>
        <p class="quiet">
          {contraryPositions === 0
            ? 'Nobody has gone against the money.'
            : `${counted(contraryPositions, 'position')}, giving up ${dollars(givenUp)}${some}.`}
        </p>
        {contrary.length > 0 && (
          <Table label="Contrary positions" columns={columnsFor('Gives up')} rows={contrary} />
        )}
      </div>
      {isExpiry && (
        <div>
          <h3>Near the money, with no instruction</h3>
          <p class="quiet">
            {silent.length === 0 ? 'No such long position is' : 'The largest long positions'} within {near} of
            the price.
          </p>
          {silent.length > 0 && (
            <Table label="Positions near the money" columns={columnsFor('Collects')} rows={silent} />
          )}
        </div>
      )}
    </div>
  );
}
