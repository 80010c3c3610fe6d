import { DateTime } from 'luxon';

/** Milliseconds since 1970-01-01T00:00:00Z. */
export type Instant = number;

/** A day in Chicago, `YYYY-MM-DD`. Text order is date order. */
export type Day = string;

/** `YYYY-MM`. */
export type Month = string;

const CHICAGO = { zone: 'America/Chicago' };
const HOUR = 3_600_000;
const DAY = 24 * HOUR;

export const MINUTE = 60_000;

export const Weekday = {
  monday: 1,
  tuesday: 2,
  wednesday: 3,
  thursday: 4,
  friday: 5,
  saturday: 6,
  sunday: 7,
} as const;

/** The hour in Chicago at which the evening session opens. */
const EVENING = 19;

const LOOK_UPS_KEPT = 1_000;
const hours = new Map<number, { day: Day; sessionDay: Day }>();

/** A zone look-up costs more than booking a trade, and these change only on the hour. */
function daysAt(instant: Instant): { day: Day; sessionDay: Day } {
  const hour = Math.floor(instant / HOUR);
  let days = hours.get(hour);
  if (!days) {
    const local = DateTime.fromMillis(instant, CHICAGO);
    const day = local.toFormat('yyyy-MM-dd');
    if (hours.size >= LOOK_UPS_KEPT) hours.clear();
    hours.set(hour, (days = { day, sessionDay: local.hour < EVENING ? day : addDays(day, 1) }));
  }
  return days;
}

export function dayOf(instant: Instant): Day {
  return daysAt(instant).day;
}

/** The same, but that the evening session belongs to the next day. */
export function sessionDayOf(instant: Instant): Day {
  return daysAt(instant).sessionDay;
}

const instants = new Map<string, Instant>();

/** The instant at which Chicago's clocks show `HH:mm` on that day. */
export function chicagoTime(day: Day, clock: string): Instant {
  const local = `${day}T${clock}`;
  let instant = instants.get(local);
  if (instant === undefined) {
    if (instants.size >= LOOK_UPS_KEPT) instants.clear();
    instants.set(local, (instant = DateTime.fromISO(local, CHICAGO).toMillis()));
  }
  return instant;
}

export function startOfDay(day: Day): Instant {
  return chicagoTime(day, '00:00');
}

export function endOfMinute(instant: Instant): Instant {
  return instant - (instant % MINUTE) + MINUTE - 1;
}

/** The day's last millisecond. */
export function endOfDay(day: Day): Instant {
  return startOfDay(addDays(day, 1)) - 1;
}

export function formatInstant(instant: Instant): string {
  return new Date(instant).toISOString();
}

/** The pages ask of the same few deadlines again and again, and a time zone is slow. */
const described = new Map<Instant, string>();

/** For messages: `2018-11-23 18:00:00 Chicago time`, with milliseconds where there are any. */
export function describeInstant(instant: Instant): string {
  const known = described.get(instant);
  if (known !== undefined) return known;
  const format = instant % 1000 === 0 ? 'yyyy-MM-dd HH:mm:ss' : 'yyyy-MM-dd HH:mm:ss.SSS';
  const text = `${DateTime.fromMillis(instant, CHICAGO).toFormat(format)} Chicago time`;
  if (described.size >= 1_000) described.clear();
  described.set(instant, text);
  return text;
}

export function addDays(day: Day, days: number): Day {
  return formatInstant(Date.parse(day) + days * DAY).slice(0, 10);
}

export function weekdayOf(day: Day): number {
  return new Date(day).getUTCDay() || Weekday.sunday;
}

/** The latest day on or before `day` that falls on `weekday`. */
export function weekdayOnOrBefore(day: Day, weekday: number): Day {
  return addDays(day, -((weekdayOf(day) - weekday + 7) % 7));
}

export function monthOf(day: Day): Month {
  return day.slice(0, 7);
}

export function yearOf(dayOrMonth: Day): number {
  return Number(dayOrMonth.slice(0, 4));
}

/** 1 for January. */
export function monthNumber(dayOrMonth: Day): number {
  return Number(dayOrMonth.slice(5, 7));
}

export function addMonths(month: Month, months: number): Month {
  return monthOf(formatInstant(Date.UTC(yearOf(month), monthNumber(month) - 1 + months)));
}

/** Days and months are taken from 1970 to 2199, which keeps a mistyped year out of the calendar. */
export function isMonth(text: string): boolean {
  return /^(19[7-9]\d|2[01]\d\d)-(0[1-9]|1[0-2])$/.test(text);
}

export function isDay(text: string): boolean {
  if (!isMonth(monthOf(text)) || !/^.{7}-(0[1-9]|[12]\d|3[01])$/.test(text)) return false;
  return new Date(text).getUTCDate() === Number(text.slice(8));
}
