import { addDays, type Day, Weekday, weekdayOf, weekdayOnOrBefore } from './time';

/** A Saturday holiday is kept on the Friday, a Sunday holiday on the Monday. */
function observed(day: Day): Day {
  const weekday = weekdayOf(day);
  if (weekday === Weekday.saturday) return addDays(day, -1);
  return weekday === Weekday.sunday ? addDays(day, 1) : day;
}

/** Gauss's Easter formula with Lichtenberg's correction. Days are counted from the start of March. */
function easterSunday(year: number): Day {
  const century = Math.floor(year / 100);
  const leapDaysSkipped = Math.floor((3 * century + 3) / 4);
  const lunarShift = 15 + leapDaysSkipped - Math.floor((8 * century + 13) / 25);
  const lunarYear = year % 19;
  const moonAge = (19 * lunarYear + lunarShift) % 30;
  const fullMoon = 21 + moonAge - Math.floor((moonAge + Math.floor(lunarYear / 11)) / 29);
  return weekdayOnOrBefore(addDays(`${year}-03-01`, fullMoon - 1 + 7), Weekday.sunday);
}

/**
 * The days of a year on which CBOT grains do not trade. National days of mourning and storms are not
 * among them: grains traded on those. A Saturday New Year's Day closes no day, because the Friday
 * before it belongs to the old year.
 */
export function holidaysOf(year: number): Day[] {
  const mondayBy = (monthAndDay: string) => weekdayOnOrBefore(`${year}-${monthAndDay}`, Weekday.monday);
  const holidays = {
    newYearsDay: observed(`${year}-01-01`),
    martinLutherKingDay: mondayBy('01-21'),
    presidentsDay: mondayBy('02-21'),
    goodFriday: addDays(easterSunday(year), -2),
    memorialDay: mondayBy('05-31'),
    ...(year >= 2022 && { juneteenth: observed(`${year}-06-19`) }),
    independenceDay: observed(`${year}-07-04`),
    laborDay: mondayBy('09-07'),
    thanksgiving: weekdayOnOrBefore(`${year}-11-28`, Weekday.thursday),
    christmas: observed(`${year}-12-25`),
  };
  return Object.values(holidays).filter((day) => day >= `${year}-01-01`);
}
