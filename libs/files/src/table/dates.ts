import { type Day, decimal, isDay, isMonth, type Month } from '#libs/rules';
import type { Dialect } from '../records';
import { wallTimeOf } from './day-numbers';
import { Unclear } from './unclear';
import { offsetOf } from './zones';

type Order = NonNullable<Dialect['dateOrder']>;

const MONTH_NAMES =
  'january february march april may june july august september october november december'.split(' ');
const MONTH_CODES = 'FGHJKMNQUVXZ';

const YEAR_FIRST = /^(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})$/;
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|(?<!-)\d\d)$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?[-/ ,]*(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?[-/ ,]+(\d{4}|\d\d)$/i;
const CLOCK =
  /^(.+?)(?:T|[,;]? +|[;_])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\b\.?)? ?([a-z([+-].*)?$/i;
/** FIX's own form, which is in UTC unless it has an offset. */
const FIX_TIMESTAMP = /^(\d{8})-(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-].+)?$/;
/** A clock without colons: `20181123;172000`, `20181123T1720Z`, or Db2's `2018-11-23-17.20.00`. */
const BARE_CLOCKS = [
  /^(\d{8}|\d{4}-\d\d-\d\d)(?:[T _]|[;,] ?)(\d\d)(\d\d)(?:(\d\d)(\.\d+)?)?( ?[a-z+-].*)?$/i,
  /^(20\d{6})(\d\d)(\d\d)(\d\d)(\.\d+)?( ?[a-z+-].*)?$/i,
  /^(\d{4}-\d\d-\d\d)[- ](\d\d)\.(\d\d)\.(\d\d)(\.\d+)?( ?[a-z+-].*)?$/i,
];
/** A spreadsheet's count of days, from 1982 to 2091, in a cell that has lost its format. */
const DAY_NUMBER = /^([3-6]\d{4})(?:[.,](\d+))?$/;
/** So many decimals of a day tell the second, and the millisecond. */
const DECIMALS = { second: 5, millisecond: 8 };

const two = (number: string | number) => String(number).padStart(2, '0');
const fullYear = (year: string) => (year.length === 2 ? `${year < '70' ? 20 : 19}${year}` : year);

/** CME's reports spell July JLY. */
function monthNamed(name: string): number {
  return MONTH_NAMES.findIndex((full) => full.startsWith(name.toLowerCase().replace(/^jly$/, 'jul'))) + 1;
}

function withoutWeekday(cell: string): string {
  return cell.replace(/\s+/g, ' ').replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
}

function withColons(text: string): string {
  const found = BARE_CLOCKS.map((form) => form.exec(text)).find(Boolean);
  if (!found) return text;
  const [, day, hours, minutes, seconds = '00', fraction = '', zone = ''] = found;
  return `${day} ${hours}:${minutes}:${seconds}${fraction}${zone}`;
}

/** Reads a table's months, dates and times. Which of day and month comes first is learnt from all its dates. */
export class Dates {
  private readonly orders = new Set<Order>();

  constructor(
    private readonly dialect: Dialect,
    private readonly countsFrom1904 = false,
  ) {}

  learn(cell: string): void {
    const [, first = '', , second = ''] =
      YEAR_LAST.exec(withoutWeekday(cell).split(/[ T,;_]/)[0] ?? '') ?? [];
    if (Number(first) > 12) this.orders.add('dmy');
    if (Number(second) > 12) this.orders.add('mdy');
  }

  /** A spreadsheet turns a month into its first day, so that is a month too. */
  month(cell: string): Month {
    const month = monthIn(cell.replace(/[’']/, ' ').replace(/\s+/g, ' '));
    if (month !== undefined && isMonth(month)) return month;
    if (/^[a-z]\d$/i.test(cell))
      throw new Unclear('does not say which decade; write two digits of the year, as in Z18');
    const [, , , second] = YEAR_LAST.exec(cell) ?? [];
    const day = this.dayIn(cell, Number(second) === 1 ? 'mdy' : 'dmy');
    if (!day?.endsWith('-01')) throw new Unclear('is not a month, such as 2018-12, Dec-18 or Z18');
    return day.slice(0, 7);
  }

  /** A spreadsheet may add midnight to a date. */
  day(cell: string): Day {
    const day = this.dayIn(cell);
    if (day) return day;
    throw new Unclear('is not a date');
  }

  /** Gives RFC 3339. Without an offset or a zone, it is Chicago time. */
  time(cell: string): string {
    const text = withColons(withoutWeekday(this.spelt(cell))).replace(
      FIX_TIMESTAMP,
      (_, day: string, clock: string, zone?: string) => `${day} ${clock}${zone ?? 'Z'}`,
    );
    const [, date, hours = '', minutes, seconds = '00', fraction, half, zone = 'CT'] = CLOCK.exec(text) ?? [];
    if (date === undefined || Number(hours) > (half ? 12 : 23) || (half && Number(hours) === 0)) {
      throw new Unclear('is not a date with a time of day, such as 2018-11-23 17:30');
    }
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
    const local = `${this.day(date)}T${two(hour)}:${minutes}:${seconds}`;
    return `${local}${fraction ? `.${fraction}` : ''}${offsetOf(local, zone, this.dialect.repeatedHour)}`;
  }

  /** A day number as a date, with its time if it has one. Anything else is left as it is. */
  private spelt(cell: string): string {
    const [, whole, decimals = ''] = DAY_NUMBER.exec(cell) ?? [];
    if (!whole) return cell;
    const days = decimal(`${whole}.${decimals}0`);
    // 43427.75 is 18:00, but 43427.72 is anything within seven minutes of 17:17.
    if (decimals.length < DECIMALS.second && !days.times(24 * 60).isInteger())
      throw new Unclear(
        "is a spreadsheet's day number, with too few decimals to tell the time; format the column as a date and time",
      );
    const [day, time] = wallTimeOf(
      days,
      this.countsFrom1904,
      decimals.length < DECIMALS.millisecond ? 1000 : 1,
    );
    return days.isInteger() ? day : `${day} ${time}`;
  }

  private dayIn(cell: string, assumed?: Order): Day | undefined {
    const text = withoutWeekday(this.spelt(cell)).replace(/[T ](0?0:00(:00)?|12:00(:00)? ?AM)$/i, '');
    const [year = '', month = '', day = ''] = this.partsOf(text, assumed) ?? [];
    const written = `${fullYear(year)}-${two(month)}-${two(day)}`;
    return isDay(written) ? written : undefined;
  }

  private partsOf(text: string, assumed?: Order): (string | undefined)[] | undefined {
    let found;
    if ((found = YEAR_FIRST.exec(text)))
      return found[2] || text.length === 8 ? [found[1], found[3], found[4]] : undefined;
    if ((found = DAY_THEN_NAME.exec(text))) return [found[3], String(monthNamed(found[2] ?? '')), found[1]];
    if ((found = NAME_THEN_DAY.exec(text))) return [found[3], String(monthNamed(found[1] ?? '')), found[2]];
    if (!(found = YEAR_LAST.exec(text))) return undefined;

    const [, first, separator, second, year] = found;
    const [learnt, another] = this.orders;
    const evident =
      Number(first) > 12 || separator === '.' || Number(first) === Number(second)
        ? 'dmy'
        : Number(second) > 12
          ? 'mdy'
          : undefined;
    const order = this.dialect.dateOrder ?? evident ?? (another ? undefined : learnt) ?? assumed;
    if (!order)
      throw new Unclear(
        'could have its day or its month first; say which with --date-order mdy or --date-order dmy',
      );
    return order === 'mdy' ? [year, first, second] : [year, second, first];
  }
}

function monthIn(text: string): Month | undefined {
  const written = (year = '', month: string | number = '') => `${fullYear(year)}-${two(month)}`;
  let found;
  if ((found = /^(\d{4})(?:[-/.](\d)|[-/.]?(\d\d))$/.exec(text)))
    return written(found[1], found[2] ?? found[3]);
  if ((found = /^(\d{1,2})[-/.](\d{4})$/.exec(text))) return written(found[2], found[1]);
  if ((found = /^([a-z]{3,9})\.?[-/ ]?(\d{4}|\d\d)$/i.exec(text)))
    return written(found[2], monthNamed(found[1] ?? ''));
  if ((found = /^(\d{4}|\d\d)[-/ ]([a-z]{3,9})$/i.exec(text)))
    return written(found[1], monthNamed(found[2] ?? ''));
  if ((found = /^([a-z])(\d{4}|\d\d)$/i.exec(text)))
    return written(found[2], MONTH_CODES.indexOf(found[1]?.toUpperCase() ?? '') + 1);
  return undefined;
}
