import type { DataOf } from '#libs/contracts';
import {
  type Calendar,
  chicagoTime,
  cutoffOn,
  type Day,
  describeInstant,
  formatInstant,
  type Instant,
  MINUTE,
  nextBusinessDay,
  Refusal,
  startOfDay,
  type Terms,
} from '#libs/rules';
import type { Timetable } from './stored';

export interface Deadlines {
  readonly cutoffAt: Instant;
  readonly finalAt: Instant;
}

type Hours = Pick<Terms, 'cutoff' | 'cutoffs' | 'windowMinutes'>;

/** Stands in `by`, where no designee has moved the deadline. */
export const THE_SERVICE = 'clearing-expiry';

/** 10N02.A: 6:00 p.m. Chicago time, "or such other time designated by the Exchange". */
export function deadlinesOn(date: Day, hours: Hours, { moves }: Pick<Timetable, 'moves'>): Deadlines {
  const cutoffAt = moves[date]?.cutoffAt ?? chicagoTime(date, cutoffOn(date, hours));
  return { cutoffAt, finalAt: moves[date]?.finalAt ?? cutoffAt + hours.windowMinutes * MINUTE };
}

export function formatDeadlines({ cutoffAt, finalAt }: Deadlines) {
  return { cutoffAt: formatInstant(cutoffAt), finalAt: formatInstant(finalAt) };
}

/** The calendar with the days on which the futures did not open after all. */
export function tradingCalendar(calendar: Calendar, { closures }: Pick<Timetable, 'closures'>): Calendar {
  return { closed: [...calendar.closed, ...closures], open: calendar.open };
}

/** 10A01.I.5: if the futures do not open on the last trading day, the next day on which they do. */
export function expiryDayOf(terms: Terms, timetable: Pick<Timetable, 'closures'>): Day {
  return timetable.closures.includes(terms.lastTradingDay)
    ? nextBusinessDay(terms.lastTradingDay, tradingCalendar(terms.calendar, timetable))
    : terms.lastTradingDay;
}

/**
 * The moves with this change made. A cutoff cannot move once it has passed, or into the past, since that
 * would change which instructions were on time. A `finalAt` in the past means at once.
 */
export function moveDeadlines(
  change: DataOf<'schedule.changed'>,
  now: Instant,
  hours: Hours,
  { moves }: Pick<Timetable, 'moves'>,
): Timetable['moves'] | Refusal {
  const { date } = change;
  const move = { ...moves[date] };
  if (change.cutoffAt !== undefined) move.cutoffAt = Date.parse(change.cutoffAt);
  if (change.finalAt !== undefined) move.finalAt = Date.parse(change.finalAt);
  const moved = { ...moves, [date]: move };
  const before = deadlinesOn(date, hours, { moves });
  const { cutoffAt, finalAt } = deadlinesOn(date, hours, { moves: moved });

  if (cutoffAt !== before.cutoffAt && Math.min(cutoffAt, before.cutoffAt) < now) {
    const passed = describeInstant(Math.min(cutoffAt, before.cutoffAt));
    return new Refusal('late', `a cutoff cannot move from or to ${passed}, which has passed`);
  }
  if (cutoffAt < startOfDay(date)) {
    return new Refusal(
      'bad-schedule',
      `a cutoff at ${describeInstant(cutoffAt)} comes before ${date} begins`,
    );
  }
  if (finalAt < cutoffAt) {
    return new Refusal(
      'bad-schedule',
      `final processing at ${describeInstant(finalAt)} would come before the cutoff at ${describeInstant(cutoffAt)}`,
    );
  }
  return moved;
}

const DAY_SESSION_OPENS = '08:30';

/**
 * When the instructions that come are surely meant for the business day after `date`: once its day session opens or,
 * since only the expiry takes an abandon, once that day begins.
 */
export function nextDayBegins(date: Day, calendar: Calendar, expiryDay?: Day): Instant {
  const next = nextBusinessDay(date, calendar);
  return next === expiryDay ? startOfDay(next) : chicagoTime(next, DAY_SESSION_OPENS);
}

/** For a day before the expiry. */
export function checkCutoffInItsDay(
  { date, cutoffAt }: DataOf<'schedule.changed'>,
  calendar: Calendar,
  expiryDay?: Day,
): Refusal | undefined {
  if (cutoffAt === undefined || Date.parse(cutoffAt) < nextDayBegins(date, calendar, expiryDay))
    return undefined;
  return new Refusal(
    'bad-schedule',
    `a cutoff for ${date} at ${describeInstant(Date.parse(cutoffAt))} would take the instructions of ${nextBusinessDay(date, calendar)}; is the date mistyped?`,
  );
}
