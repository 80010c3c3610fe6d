import { type Origin, originOf, source } from '#libs/contracts';
import type { Refusal } from '#libs/rules';
import { fetchInSlices } from './bulk';
import type { Tx } from './database';
import { toRefusal } from './facts';

/** Where each input that a subject refused came from. A subject's events leave that out. */
export async function* refusedInputs(tx: Tx): AsyncGenerator<{ origin: Origin; refusal: Refusal }> {
  const refused = `
    select source, position, refusal from facts join sources using (lane)
    where refusal is not null and route is not null order by lane, position`;
  for await (const rows of fetchInSlices<{ source: unknown; position: number; refusal: unknown }>(
    tx,
    refused,
    [],
  )) {
    for (const row of rows) {
      yield { origin: originOf(source.parse(row.source), row.position), refusal: toRefusal(row.refusal) };
    }
  }
}
