import { holidaysOf } from './holidays';
import { addDays, type Day, Weekday, weekdayOf, yearOf } from './time';

/** The exceptions to "every weekday that is not a holiday by rule". */
export interface Calendar {
  readonly closed: readonly Day[];
  readonly open: readonly Day[];
}

const holidaysByYear = new Map<number, Day[]>();

function isHoliday(day: Day): boolean {
  const year = yearOf(day);
  const holidays = holidaysByYear.get(year) ?? holidaysOf(year);
  holidaysByYear.set(year, holidays);
  return holidays.includes(day);
}

export function isBusinessDay(day: Day, calendar: Calendar): boolean {
  if (calendar.closed.includes(day)) return false;
  return calendar.open.includes(day) || (weekdayOf(day) <= Weekday.friday && !isHoliday(day));
}

function firstBusinessDay(from: Day, step: 1 | -1, calendar: Calendar): Day {
  let day = from;
  while (!isBusinessDay(day, calendar)) day = addDays(day, step);
  return day;
}

export function businessDayOnOrBefore(day: Day, calendar: Calendar): Day {
  return firstBusinessDay(day, -1, calendar);
}

export function businessDayOnOrAfter(day: Day, calendar: Calendar): Day {
  return firstBusinessDay(day, 1, calendar);
}

export function previousBusinessDay(day: Day, calendar: Calendar): Day {
  return businessDayOnOrBefore(addDays(day, -1), calendar);
}

export function nextBusinessDay(day: Day, calendar: Calendar): Day {
  return businessDayOnOrAfter(addDays(day, 1), calendar);
}
