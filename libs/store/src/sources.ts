import { type Source, source as sourceSchema } from '#libs/contracts';
import type { Instant } from '#libs/rules';
import type { Tx } from './database';
import { SourceRow } from './entities';

export interface StoredSource {
  readonly lane: number;
  readonly source: Source;
  readonly nextPosition: number;
  readonly latestStamp: Instant;
}

export async function readSources(tx: Tx): Promise<Map<number, StoredSource>> {
  const rows = await tx.find(SourceRow);
  return new Map(rows.map((row) => [row.lane, { ...row, source: sourceSchema.parse(row.source) }]));
}

/** Returns where to read on from. */
export async function registerSource(tx: Tx, lane: number, source: Source): Promise<number> {
  const row = { lane, source, nextPosition: 0, latestStamp: -1 };
  await tx.createQueryBuilder().insert().into(SourceRow).values(row).orIgnore().execute();
  return nextPositionOf(tx, lane);
}

export async function nextPositionOf(tx: Tx, lane: number): Promise<number> {
  return (await tx.findOneByOrFail(SourceRow, { lane })).nextPosition;
}

/** Compare-and-set: of two readers with the same batch, only one is given the source as it was before. */
export async function advanceSource(
  tx: Tx,
  { lane, from, next }: { lane: number; from: number; next: number },
  latestStamp: Instant,
): Promise<Pick<StoredSource, 'latestStamp'> | undefined> {
  const [[before]] = await tx.query<[{ latestStamp: number }[]]>(
    `update sources s set next_position = $3, newest_stamp = greatest(s.newest_stamp, $4)
     from sources before where s.lane = $1 and before.lane = $1 and s.next_position = $2
     returning before.newest_stamp as "latestStamp"`,
    [lane, from, next, latestStamp],
  );
  return before;
}

/** Gives up on records that have left the source unread. */
export async function skipTo(tx: Tx, lane: number, position: number): Promise<void> {
  await tx.query('update sources set next_position = $2 where lane = $1 and next_position < $2', [
    lane,
    position,
  ]);
}
