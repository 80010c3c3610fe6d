// A spreadsheet keeps a date as a count of days. Its fraction is the time on the wall, in no zone.
import { decimal, formatInstant } from '#libs/rules';

type Decimal = ReturnType<typeof decimal>;

const DAY_MS = 86_400_000;
/** The day number of 1970-01-01, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCH = { 1900: 25_569, 1904: 24_107 };

/** The day and the time, to the nearest so many milliseconds. */
export function wallTimeOf(days: Decimal, countsFrom1904: boolean, stepMs = 1): [string, string] {
  const ms = days.minus(EPOCH[countsFrom1904 ? 1904 : 1900]).times(DAY_MS);
  const written = formatInstant(ms.toNearest(stepMs).toNumber()).replace(/(\.000)?Z$/, '');
  const [day = '', time = ''] = written.split('T');
  return [day, time];
}

/** Counted from 1900, for a date that a workbook has written out. */
export function dayNumberOf(written: string): string | undefined {
  const ms = Date.parse(/T[\d:.]+$/.test(written) ? `${written}Z` : written);
  if (!/^\d{4}-\d\d-\d\d(T|$)/.test(written) || Number.isNaN(ms)) return undefined;
  return decimal(ms).div(DAY_MS).plus(EPOCH[1900]).toFixed();
}
