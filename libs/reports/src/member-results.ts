import { grouped } from '#libs/figures';
import type { ResultLine } from '#libs/fold';
import { formatMoney, ZERO } from '#libs/rules';
import { figure, table } from './text';

const COLUMNS: Record<string, (line: ResultLine) => string> = {
  Date: ({ date }) => date,
  Subject: ({ subject }) => subject,
  Account: ({ account }) => account,
  Kind: ({ kind }) => kind,
  Series: ({ strike, right }) => (right === undefined ? '' : `${strike} ${right}`),
  '>Position': ({ position }) => figure(position),
  '>Quantity': ({ quantity }) => figure(quantity),
  Leg: ({ side, future, month }) => (side === undefined ? '' : `${side} ${future} ${month}`),
  '>Price': ({ price }) => price ?? '',
  '>Collects $': ({ amount }) => figure(amount),
};

export function describeResults(member: string, lines: readonly ResultLine[]): string[] {
  const rows = lines.map((line) => Object.values(COLUMNS).map((cell) => cell(line)));
  const total = (wanted: ResultLine['kind']) => {
    const amounts = lines.filter(({ kind }) => kind === wanted).map(({ amount = '0' }) => amount);
    return grouped(formatMoney(amounts.reduce((sum, amount) => sum.plus(amount), ZERO)));
  };
  return [
    `Member ${member}`,
    '',
    ...table(Object.keys(COLUMNS), rows),
    '',
    `Collects, in dollars: premium ${total('premium')}, variation ${total('leg')}.`,
  ];
}
