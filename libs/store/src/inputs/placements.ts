import type { Placement } from '#libs/records';
import type { Tx } from '../connection/database';

export async function insertPlacement(tx: Tx, { lane, from, next, notBefore }: Placement): Promise<void> {
  await tx.query('insert into placements values ($1, $2, $3, $4)', [lane, from, next, notBefore]);
}

/** Those that Kafka does not hold yet. If recording them fails, the rollback puts them back. */
export function takePlacements(tx: Tx): Promise<Placement[]> {
  return tx.query<Placement[]>(
    `with taken as (delete from placements returning *)
     select lane, from_position as "from", next_position as next, not_before as "notBefore" from taken order by 1, 2`,
  );
}
