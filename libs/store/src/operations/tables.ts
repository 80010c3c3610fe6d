import { fetchInSlices } from '../connection/bulk';
import type { Tx } from '../connection/database';

// A database's state as rows of JSON, for a checkpoint. The events are left out, and the inputs are kept apart.

export const STATE_TABLES = [
  'clock',
  'sources',
  'arrivals',
  'market',
  'inbox',
  'subjects',
  'entries',
  'position_log',
  'exposures',
  'publications',
  'outlets',
  'dead_letters',
] as const;
type StateTable = (typeof STATE_TABLES)[number];

const ROWS_PER_SLICE = 500;

export async function* dumpTable(tx: Tx, table: StateTable): AsyncGenerator<string[]> {
  const all = `select row_to_json(t)::text as line from ${table} t`;
  for await (const rows of fetchInSlices<{ line: string }>(tx, all, [], ROWS_PER_SLICE))
    if (rows.length > 0) yield rows.map(({ line }) => line);
}

export async function restoreTable(
  tx: Tx,
  table: StateTable,
  slices: AsyncIterable<string[]>,
): Promise<void> {
  await tx.query(`delete from ${table}`);
  for await (const lines of slices) {
    await tx.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
      `[${lines.join()}]`,
    ]);
  }
  if (table === 'exposures' || table === 'dead_letters')
    await tx.query(`select setval('${table}_id_seq', max(id)) from ${table}`);
}
