import { lookUp } from '../look-up';
import type { Day } from '../time';

/** The rows of each name, oldest first. A row holds from its day until the next row's. */
export type DatedTable<Row> = Readonly<Record<string, readonly (Row & { readonly from: Day })[]>>;

export function inForce<Row>(
  table: DatedTable<Row>,
  name: string,
  date: Day,
): (Row & { from: Day }) | undefined {
  return lookUp(table, name)?.findLast(({ from }) => from <= date);
}
