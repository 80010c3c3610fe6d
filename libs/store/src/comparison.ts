import { cell, copy } from './bulk';
import type { Tx } from './database';

/** An event or a dead letter as a topic holds it. A dead letter's `subject` is its id, and its sequence 0. */
export interface Published {
  readonly subject: string;
  readonly sequence: number;
  readonly body: string;
}

export interface Difference {
  readonly subject: string;
  readonly sequence: number;
  readonly published: string | null;
  readonly replayed: string | null;
}

/** For a replay's scratch database only. */
export async function createPublished(tx: Tx): Promise<void> {
  await tx.query('create unlogged table published (subject text collate "C", sequence bigint, body text)');
}

export function insertPublished(tx: Tx, records: Iterable<Published>): Promise<void> {
  return copy(
    tx,
    'published',
    records,
    ({ subject, sequence, body }) => `${cell(subject)}\t${sequence}\t${cell(body)}`,
  );
}

/** Compares what was replayed up to a time, given as in events, with what was published. */
export function firstDifferences(tx: Tx, until: string): Promise<Difference[]> {
  return tx.query<Difference[]>(
    `with replayed as (
       select subject, sequence, body from events
       union all
       select body::json ->> 'id', 0, body from dead_letters where coalesce(body::json ->> 'time', '') <= $1
     )
     select distinct on (subject) subject, sequence, p.body as published, r.body as replayed
     from published p full join replayed r using (subject, sequence)
     where p.body is distinct from r.body order by subject, sequence, p.body`,
    [until],
  );
}
