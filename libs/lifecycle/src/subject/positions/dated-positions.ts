import {
  type Account,
  accountKey,
  type Day,
  endOfMinute,
  type Position,
  seriesName,
  type WrittenSeries,
} from '#libs/rules';
import { earliestOpenDay } from '../night/nights';
import type { Subject } from '../subject';
import { type OpenSeries, Positions } from './positions';

// A night sees only what is dated up to it. Positions are always those of now, and where one changes while an earlier
// day is still open, what it was before is kept aside.

export function holdingKey(series: WrittenSeries, account: Account): string {
  return `${seriesName(series)}/${accountKey(account)}`;
}

export interface Movement {
  /** The first day that sees it. */
  readonly date: Day;
  /** What it adds to the contracts that the account has loaded or bought, and not exercised. */
  readonly bought: number;
  readonly change: (held: Position) => Position;
}

/** Every night sees it. */
export const UNDATED: Day = '';

/** A change is stated after the last input of its minute. */
function stateSoon({ state, now }: Subject): void {
  if (state.statement > 0) state.statementDueAt ??= endOfMinute(now);
}

/** For a position whose earlier views have changed, whatever it is now. */
function stateAgain(subject: Subject, series: WrittenSeries, account: Account): void {
  const { positions, state } = subject;
  if (state.statement === 0) return;
  positions.series(series).include(positions.holder(account), state.statement);
  stateSoon(subject);
}

export function record(subject: Subject, series: WrittenSeries, account: Account, movement: Movement): void {
  const { date, bought, change } = movement;
  const { earlier } = subject.entries;
  const isAhead = date > earliestOpenDay(subject);
  if (isAhead || earlier.size > 0) {
    const key = holdingKey(series, account);
    const kept = earlier.get(key)?.kept ?? [];
    const needsKeeping = isAhead && !kept.some(({ before }) => before === date);
    const { long, short } = heldOn(subject, date, series, account);
    const updated = [
      ...kept.filter(({ before }) => before <= date),
      ...(needsKeeping ? [{ before: date, long, short }] : []),
      ...kept.filter(({ before }) => before > date).map((held) => ({ before: held.before, ...change(held) })),
    ];
    const [{ right, strike }, { member, account: name }] = [series, account];
    if (updated.length > 0) {
      earlier.set(key, { right, strike, member, account: name, kept: updated });
      stateAgain(subject, series, account);
    }
  }
  if (subject.positions.update(series, account, change, bought, subject.state.statement)) stateSoon(subject);
}

export function heldOn(subject: Subject, date: Day, series: WrittenSeries, account: Account): Position {
  const { earlier } = subject.entries;
  const kept = earlier.size > 0 ? earlier.get(holdingKey(series, account))?.kept : undefined;
  return kept?.find(({ before }) => before > date) ?? subject.positions.of(series, account);
}

/** Calls before puts, each by rising strike. They are for reading only. */
export function seriesOn(subject: Subject, date: Day): OpenSeries[] {
  const differing = subject.entries.earlier
    .values()
    .filter(({ kept }) => kept.some(({ before }) => before > date));
  if (differing.length === 0) return subject.positions.inOrder();
  const copy = new Positions();
  for (const open of subject.positions.inOrder())
    for (const held of open.all()) copy.update(open.name, held.holder, () => held);
  for (const holding of differing)
    copy.update(holding, holding, () => heldOn(subject, date, holding, holding));
  return copy.inOrder();
}

/** Forgets what no night can ask for any more. */
export function dropEarlier(subject: Subject): void {
  const { earlier } = subject.entries;
  const open = earliestOpenDay(subject);
  for (const holding of earlier.values()) {
    if (holding.kept.some(({ before }) => before > open)) continue;
    earlier.remove(holdingKey(holding, holding));
    if (!subject.isClosed) stateAgain(subject, holding, holding);
  }
}
