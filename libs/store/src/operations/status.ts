import {
  type Correction,
  type Hold,
  type Night,
  storedCorrection,
  storedHold,
  subjectState,
} from '#libs/lifecycle';
import type { Tx } from '../connection/database';

export interface SubjectStatus {
  readonly subject: string;
  /** The days that are not yet final. A closed subject has none. */
  readonly nights: readonly Night[];
  readonly events: number;
  readonly unsent: number;
}

export async function subjectStatuses(tx: Tx): Promise<SubjectStatus[]> {
  const rows = await tx.query<(Omit<SubjectStatus, 'nights'> & { nights: unknown })[]>(
    `select name as subject, state -> 'nights' as nights, s.sequence as events, s.sequence - p.sequence as unsent
     from subjects s join publications p on p.subject = s.name order by name`,
  );
  return rows.map((row) => ({ ...row, nights: subjectState.shape.nights.parse(row.nights) }));
}

/** The subjects whose final processing is due and has not begun. */
export async function waitingSubjects(tx: Tx): Promise<string[]> {
  const subjects = await subjectStatuses(tx);
  return subjects
    .filter(({ nights }) => nights.some(({ phase }) => phase === 'waiting'))
    .map(({ subject }) => subject);
}

export async function pendingCorrections(tx: Tx): Promise<(Correction & { subject: string })[]> {
  const rows = await tx.query<{ owner: string; value: unknown }[]>(
    `select owner, value from subjects join entries on owner = name and book = 'corrections'
     where value ->> 'status' = 'pending' order by owner, value -> 'sequence'`,
  );
  return rows.map(({ owner, value }) => ({ subject: owner, ...storedCorrection.parse(value) }));
}

export async function openHolds(
  tx: Tx,
): Promise<(Pick<Hold, 'code' | 'message' | 'dollars'> & { subject: string; alert: string | undefined })[]> {
  const rows = await tx.query<{ owner: string; value: unknown }[]>(
    `select owner, value from subjects join entries on owner = name and book = 'holds'
     where value is not null and state -> 'nights' <> '[]' order by owner, key`,
  );
  return rows.map(({ owner, value }) => {
    const { code, message, dollars, alerts } = storedHold.parse(value);
    return { subject: owner, code, message, dollars, alert: alerts.at(-1) };
  });
}

export async function countDeadLetters(tx: Tx): Promise<{ stored: number; unsent: number }> {
  const [counts] = await tx.query<[{ stored: number; unsent: number }]>(
    `select count(*) filter (where key not like 'acknowledgement/%') as stored, count(*) filter (where not sent) as unsent
     from dead_letters`,
  );
  return counts;
}
