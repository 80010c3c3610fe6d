import type { Place } from '#libs/lifecycle';
import type { Tx } from './database';

/** The places behind `after`, up to and including `through`. */
export interface Span {
  readonly after: Place;
  readonly through: Place;
}

export const IN_SPAN = '(at, lane, position) > ($1, $2, $3) and (at, lane, position) <= ($4, $5, $6)';

export function bounds({ after, through }: Span): number[] {
  return [after.at, after.lane, after.position, through.at, through.lane, through.position];
}

/**
 * Inputs and events arrive by the million between two runs of ANALYZE, so the planner's estimates are no guide.
 * Every query on them is written for one index; this keeps the planner on it.
 */
export async function followIndexes(tx: Tx): Promise<void> {
  await tx.query(`
    set local enable_seqscan = off; set local enable_bitmapscan = off; set local enable_sort = off;
    set local enable_hashjoin = off; set local enable_mergejoin = off`);
}
