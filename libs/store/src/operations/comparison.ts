import { cell, copy, fetchInSlices } from '../connection/bulk';
import type { Tx } from '../connection/database';

/** An event or a dead letter as a topic holds it. A dead letter's `subject` is its id, and its sequence 0. */
export interface Published {
  readonly subject: string;
  readonly sequence: number;
  readonly body: string;
  /** A dead letter that may be of an input before the checkpoint, and so need not come out again. */
  readonly isOld?: boolean;
}

export interface Difference {
  readonly subject: string;
  readonly sequence: number;
  readonly published: string | null;
  readonly replayed: string | null;
}

// For a replay's scratch database only.

const LETTER_TIME = `coalesce(body::json ->> 'time', '')`;

export async function createPublished(tx: Tx): Promise<void> {
  await tx.query(
    'create unlogged table published (subject text collate "C", sequence bigint, body text, is_old boolean)',
  );
}

export function insertPublished(tx: Tx, records: Iterable<Published>): Promise<void> {
  return copy(
    tx,
    'published',
    records,
    ({ subject, sequence, body, isOld }) =>
      `${cell(subject)}\t${sequence}\t${cell(body)}\t${isOld ? 't' : 'f'}`,
  );
}

/** Compares what was replayed up to a time, given as in events, with what was published. */
export function firstDifferences(tx: Tx, until: string): Promise<Difference[]> {
  return tx.query<Difference[]>(
    `with replayed as (
       select subject, sequence, body from events
       union all
       select body::json ->> 'id', 0, body from dead_letters where ${LETTER_TIME} <= $1
     )
     select distinct on (subject) subject, sequence, p.body as published, r.body as replayed
     from published p full join replayed r using (subject, sequence)
     where p.body is distinct from r.body and (r.body is not null or not is_old) order by subject, sequence, p.body`,
    [until],
  );
}

/** A subject's replayed events, in order. */
export async function* replayedEvents(tx: Tx, subject: string): AsyncGenerator<string[]> {
  const all = 'select body from events where subject = $1 order by sequence';
  for await (const rows of fetchInSlices<{ body: string }>(tx, all, [subject]))
    yield rows.map(({ body }) => body);
}

/** Removes the dead letters that have been compared, and gives the latest of them, oldest first. */
export async function takeComparedLetters(tx: Tx, until: string, limit: number): Promise<string[]> {
  const rows = await tx.query<{ body: string }[]>(
    `with compared as (delete from dead_letters where ${LETTER_TIME} <= $1 returning id, body)
     select body from compared order by id desc limit $2`,
    [until, limit],
  );
  return rows.map(({ body }) => body).reverse();
}

/** Once all was identical: the events are published, and the dead letters of later inputs may not be. */
export async function markAsPublished(tx: Tx): Promise<void> {
  await tx.query('update publications set sequence = s.sequence from subjects s where name = subject');
  await tx.query('update dead_letters set sent = false');
}
