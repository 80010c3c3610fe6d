import {
  businessDayOnOrAfter,
  type Calendar,
  type Day,
  dayOf,
  type Instant,
  Refusal,
  sessionDayOf,
} from '#libs/rules';
import type { Timetable } from './stored';
import { tradingCalendar } from './timetable';

const known = new WeakMap<Timetable, Map<Day, Day>>();

/** Remembered, since every trade asks. A timetable is replaced when it changes, and serves one calendar. */
function rolledForward(day: Day, calendar: Calendar, timetable: Timetable): Day {
  let days = known.get(timetable);
  if (!days) known.set(timetable, (days = new Map<Day, Day>()));
  let rolled = days.get(day);
  if (!rolled) days.set(day, (rolled = businessDayOnOrAfter(day, tradingCalendar(calendar, timetable))));
  return rolled;
}

/** A weekend or a holiday belongs to the next business day. */
export function businessDayAt(at: Instant, calendar: Calendar, timetable: Timetable): Day {
  return rolledForward(dayOf(at), calendar, timetable);
}

/** So does the evening session. */
export function tradingDayAt(at: Instant, calendar: Calendar, timetable: Timetable): Day {
  return rolledForward(sessionDayOf(at), calendar, timetable);
}

/** No price is known before its day. */
export function checkNotAhead(
  date: Day,
  now: Instant,
  calendar: Calendar,
  timetable: Timetable,
): Refusal | undefined {
  const today = tradingDayAt(now, calendar, timetable);
  if (date <= today) return undefined;
  return new Refusal(
    'dated-ahead',
    `it is dated ${date}, but came on the trading day ${today}; is the date mistyped?`,
  );
}
