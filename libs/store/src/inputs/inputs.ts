import type { Instant } from '#libs/rules';
import { copy, fetchInSlices, jsonCell } from '../connection/bulk';
import type { Tx } from '../connection/database';
import { SEPARATOR, type TakenInput } from './packing';

// Every input that the market has taken, by its key. A row is written once and kept for good. Its index
// is a hash index, which takes random ids at half the cost of a B-tree; the market's lock is what keeps a key unique.

const COLUMNS = 'key, content, at, refused as "isRefused"';

export async function findInputs(tx: Tx, keys: readonly string[]): Promise<TakenInput[]> {
  if (keys.length === 0) return [];
  return tx.query<TakenInput[]>(
    `select found.* from string_to_table($1, $2) as wanted,
       lateral (select ${COLUMNS} from inputs where key = wanted limit 1) as found`,
    [keys.join(SEPARATOR), SEPARATOR],
  );
}

export function insertInputs(tx: Tx, inputs: Iterable<TakenInput>): Promise<void> {
  return copy(
    tx,
    'inputs (key, content, at, refused)',
    inputs,
    ({ key, content, at, isRefused }) =>
      `${jsonCell(key)}\t${jsonCell(content)}\t${at}\t${isRefused ? 't' : 'f'}`,
  );
}

export function inputsAfter(tx: Tx, time: Instant, size: number): AsyncGenerator<TakenInput[]> {
  return fetchInSlices(tx, `select ${COLUMNS} from inputs where at > $1`, [time], size);
}
