import type { PositionView } from '#libs/board';
import { csvTable, type Fold } from '#libs/fold';
import { figure, table } from './text';

const instructionIn = ({ instruction }: PositionView) =>
  instruction && `${instruction.action} ${instruction.quantity}`;

const COLUMNS: Record<string, (position: PositionView) => string | undefined> = {
  Subject: ({ subject }) => subject,
  Series: ({ strike, right }) => `${strike} ${right}`,
  Member: ({ member }) => member,
  Account: ({ account }) => account,
  '>Long': ({ long }) => figure(long),
  '>Short': ({ short }) => figure(short),
  Money: ({ moneyness }) => moneyness,
  Instruction: (position) => instructionIn(position) ?? (position.basis === 'threshold' ? 'threshold' : ''),
  '>Would exercise': ({ exercised }) => figure(exercised),
  '>Collects $': ({ collects }) => figure(collects),
};

// prettier-ignore
const CSV_COLUMNS = {
  subject: 'text', right: 'text', strike: 'figure', member: 'text', account: 'text', long: 'figure', short: 'figure',
  moneyness: 'text', inTheMoneyBy: 'figure', instruction: 'text', exercised: 'figure', basis: 'text',
  collects: 'figure', mayPay: 'figure',
} as const;

export function positionsCsv(positions: readonly PositionView[]): string {
  const rows = positions.map((position) => ({ ...position, instruction: instructionIn(position) }));
  return [...csvTable(CSV_COLUMNS, rows)].join('');
}

/** A table, under the price at which each subject is valued. */
export function describePositions(subjects: readonly Fold[], positions: readonly PositionView[]): string[] {
  const prices = subjects.map(({ name, quotes, expiryDay, opened: { unit } }) => {
    const { price, date, final } = quotes.latest(expiryDay)?.view ?? {};
    return `${name}: ${price === undefined ? 'no price yet' : `at ${price}${unit ? ` ${unit}` : ''}, the ${final ? 'final' : 'preliminary'} price of ${date}`}`;
  });
  const rows = positions.map((position) => Object.values(COLUMNS).map((cell) => cell(position) ?? ''));
  return rows.length > 0 ? [...prices, '', ...table(Object.keys(COLUMNS), rows)] : [];
}
