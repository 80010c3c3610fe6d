import { businessDayOnOrBefore, type Calendar, isBusinessDay, previousBusinessDay } from './calendar';
import type { Product } from './rulebook';
import {
  addDays,
  addMonths,
  type Day,
  isDay,
  isMonth,
  type Month,
  monthNumber,
  monthOf,
  Weekday,
  weekdayOf,
  weekdayOnOrBefore,
  yearOf,
} from './time';

/**
 * 10N01.I, 10A01.I.1 and 10A01.I.3: the last Friday that precedes by at least two business days the last
 * business day of the month before. If that Friday is not a business day, the business day before it.
 */
function standardLastTradingDay(month: Month, calendar: Calendar): Day {
  const lastBusinessDay = previousBusinessDay(`${month}-01`, calendar);
  const latestWithTwoToGo = addDays(previousBusinessDay(lastBusinessDay, calendar), -1);
  return businessDayOnOrBefore(weekdayOnOrBefore(latestWithTwoToGo, Weekday.friday), calendar);
}

/** Says why the product has no such expiry, if it has none. */
export function whyNotListed(product: Product, expiry: string, calendar: Calendar): string | undefined {
  const monthly = product.cycle === 'monthly';
  if (monthly && !isMonth(expiry)) return 'its expiries are months, written YYYY-MM';
  if (!monthly && !isDay(expiry)) return 'its expiries are days, written YYYY-MM-DD';
  const month = monthOf(expiry);
  if (product.from !== undefined && month < product.from) return `it is listed from ${product.from}`;
  if (product.to !== undefined && month > product.to) return `it is listed up to ${product.to}`;
  if (!product.months.includes(monthNumber(month))) {
    return `it is listed in months ${product.months.join(', ')} (${product.chapter}01.A)`;
  }
  return monthly ? undefined : whyNoWeekly(product, expiry, calendar);
}

/** 10A01.I.2 and 10A01.I.4. */
function whyNoWeekly({ cycle, chapter }: Product, day: Day, calendar: Calendar): string | undefined {
  const rule = `${chapter}01.I.${cycle === 'fridays' ? 4 : 2}`;
  if (cycle === 'fridays' && weekdayOf(day) !== Weekday.friday) return `that day is not a Friday (${rule})`;
  if (cycle === 'weekdays' && !isBusinessDay(day, calendar))
    return `that day is not a business day (${rule})`;
  const standard = addMonths(monthOf(day), 1);
  return businessDayOnOrBefore(day, calendar) === standardLastTradingDay(standard, calendar)
    ? `the standard ${standard} option expires then (${rule})`
    : undefined;
}

/** For a listed expiry. A Friday weekly whose day is a holiday ends the day before (10A01.I.4). */
export function lastTradingDay(product: Product, expiry: string, calendar: Calendar): Day {
  return product.cycle === 'monthly'
    ? standardLastTradingDay(expiry, calendar)
    : businessDayOnOrBefore(expiry, calendar);
}

/** 10A01.A: the nearest delivery month whose standard option has not expired before that day. */
export function nearestMonth(day: Day, deliveryMonths: readonly number[], calendar: Calendar): Month {
  let month = monthOf(day);
  while (!deliveryMonths.includes(monthNumber(month)) || standardLastTradingDay(month, calendar) < day) {
    month = addMonths(month, 1);
  }
  return month;
}

/**
 * 10A01.A: this year's December until the standard September option ends, then next year's. We read another crop's
 * likewise: its month, until the option of the delivery month before that ends.
 */
export function newCropMonth(day: Day, calendar: Calendar, crop = 12, lastOld = 9): Month {
  const [year, two] = [yearOf(day), (month: number) => String(month).padStart(2, '0')];
  return `${day <= standardLastTradingDay(`${year}-${two(lastOld)}`, calendar) ? year : year + 1}-${two(crop)}`;
}

/** The first month after that one whose number is among these. */
export function monthAfter(month: Month, numbers: readonly number[]): Month {
  let next = addMonths(month, 1);
  while (!numbers.includes(monthNumber(next))) next = addMonths(next, 1);
  return next;
}
