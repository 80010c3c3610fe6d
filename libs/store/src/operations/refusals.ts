import { type Origin, originOf, source } from '#libs/contracts';
import type { Place } from '#libs/lifecycle';
import type { Refusal } from '#libs/rules';
import { fetchInSlices, inBulk } from '../connection/bulk';
import type { Tx } from '../connection/database';
import { unpackRefusal } from '../inputs/packing';

// Where each input that a subject refused came from, which its events leave out. For a scratch database only.

export interface RefusedInput extends Omit<Place, 'at'> {
  readonly refusal: Refusal;
}

export async function createRefusals(tx: Tx): Promise<void> {
  await tx.query('create unlogged table refusals (lane integer, position bigint, refusal jsonb)');
}

export function insertRefusals(tx: Tx, refused: readonly RefusedInput[]): Promise<void> {
  return inBulk(
    tx,
    'insert into refusals select * from json_populate_recordset(null::refusals, $1)',
    refused,
  );
}

export async function* refusedInputs(tx: Tx): AsyncGenerator<{ origin: Origin; refusal: Refusal }> {
  const refused =
    'select source, position, refusal from refusals join sources using (lane) order by lane, position';
  for await (const rows of fetchInSlices<{ source: unknown; position: number; refusal: unknown }>(
    tx,
    refused,
    [],
  )) {
    for (const row of rows) {
      yield { origin: originOf(source.parse(row.source), row.position), refusal: unpackRefusal(row.refusal) };
    }
  }
}
