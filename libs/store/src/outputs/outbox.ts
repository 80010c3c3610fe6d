import type { Outgoing } from '#libs/contracts';
import type { SealedEvent } from '#libs/lifecycle';
import { cell, copy, jsonCell } from '../connection/bulk';
import type { Tx } from '../connection/database';
import { PublicationRow } from '../connection/entities';
import { followIndexes } from '../connection/spans';

export function insertEvents(tx: Tx, subject: string, events: Iterable<SealedEvent>): Promise<void> {
  const line = ({ sequence, body }: SealedEvent) => `${subject}\t${sequence}\t${jsonCell(body)}`;
  return copy(tx, 'events (subject, sequence, body)', events, line);
}

export function insertDeadLetters(tx: Tx, letters: Iterable<Outgoing>): Promise<void> {
  return copy(tx, 'dead_letters (key, body)', letters, ({ key, value }) => `${cell(key)}\t${cell(value)}`);
}

export async function subjectsWithUnsent(tx: Tx): Promise<string[]> {
  const rows = await tx.query<{ name: string }[]>(
    'select name from subjects s join publications p on p.subject = s.name where p.sequence < s.sequence order by name',
  );
  return rows.map(({ name }) => name);
}

/**
 * Locks a subject's publication and gives its next unsent events, or none while another relay holds it.
 * One subject's events commit in order and without gaps, so "after the last sent" can skip none.
 */
export async function claimEvents(tx: Tx, subject: string, limit: number): Promise<SealedEvent[]> {
  const lock = { mode: 'pessimistic_write', onLocked: 'skip_locked' } as const;
  const sent = await tx.findOne(PublicationRow, { where: { subject }, lock });
  if (!sent) return [];
  await followIndexes(tx);
  return eventsAfter(tx, subject, sent.sequence, limit);
}

export function eventsAfter(
  tx: Tx,
  subject: string,
  sequence: number,
  limit: number,
): Promise<SealedEvent[]> {
  return tx.query<SealedEvent[]>(
    'select sequence, body from events where subject = $1 and sequence > $2 and sequence <= $3 order by sequence',
    [subject, sequence, sequence + limit],
  );
}

export async function markEventsSent(tx: Tx, subject: string, sequence: number): Promise<void> {
  await tx.update(PublicationRow, { subject }, { sequence });
}

/**
 * Marks the oldest unsent dead letters as sent and gives them; if sending fails, the rollback unmarks them.
 * Many writers commit these in any order, hence a flag on each rather than a place in the table.
 */
export function claimDeadLetters(tx: Tx, limit: number): Promise<Outgoing[]> {
  return tx.query<Outgoing[]>(
    `with claimed as (
       update dead_letters set sent = true
       where id = any(array(select id from dead_letters where not sent order by id limit $1 for update skip locked))
       returning id, key, body
     )
     select key, body as value from claimed order by id`,
    [limit],
  );
}

export async function hasUnsentDeadLetters(tx: Tx): Promise<boolean> {
  return (await tx.query<unknown[]>('select 1 from dead_letters where not sent limit 1')).length > 0;
}
