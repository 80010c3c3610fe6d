import { Refusal } from '#libs/rules';
import { type Entry, settlementReader } from '../cme';
import type { ReadContext } from '../records';
import { Dates } from './dates';
import { Numbers } from './numbers';
import { headingOf, type Row, type Table, type TableSource } from './table';
import { readCell } from './unclear';

const NAMES = ['Sym', 'ID', 'Exch', 'SecTyp', 'MMY', 'PutCall'];
const PRICES = ['StrkPx', 'SettlePrice', 'SettleDelta'];
/** The last two only help to tell whether the day or the month comes first. */
const DAYS = ['BizDt', 'MatDt', 'LastTrdDt'];

/** Reads CME's settlements as CME writes them, or as a spreadsheet has saved them since. */
export async function learnSettlements(
  source: TableSource,
  table: Table,
  context: ReadContext,
): Promise<(row: Row) => object | Refusal | undefined> {
  const { names, delimiter } = table.header;
  const [numbers, dates] = [new Numbers(delimiter, context), new Dates(context)];
  const columns = [...NAMES, ...PRICES, ...DAYS].map(
    (name) => [name, names.indexOf(headingOf(name))] as const,
  );
  const entryOf = ({ cells }: Row): Entry =>
    Object.fromEntries(columns.map(([name, index]) => [name, cells[index]]));
  for await (const row of table.rows()) {
    const entry = entryOf(row);
    for (const name of PRICES) numbers.learn(entry[name] ?? '');
    for (const name of DAYS) dates.learn(entry[name] ?? '');
  }

  function respelt(entry: Entry): Entry | Refusal {
    const plain = { ...entry };
    for (const name of [...PRICES, 'BizDt']) {
      const cell = entry[name];
      // CME writes no thousands with a point.
      if (!cell || /^-?\d*\.\d+$/.test(cell)) continue;
      const value = readCell(name, cell, () => (name === 'BizDt' ? dates.day(cell) : numbers.price(cell)));
      if (value instanceof Refusal) return value;
      plain[name] = value;
    }
    return plain;
  }
  const settlementOf = await settlementReader(source, context, { respelt });
  return (row) =>
    row.broken === undefined ? settlementOf(entryOf(row)) : new Refusal('malformed', row.broken);
}
