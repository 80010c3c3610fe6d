import { quote } from '#libs/contracts';
import { type Day, isDay, Refusal } from '#libs/rules';

// The lines of CME's text report. It has a dated title and a header, and then a section for each future, and for the
// calls and the puts of each option's month.

const HEADER = /^\W*STRIKE\W+OPEN\W+HIGH\W+LOW\W+LAST\W+SETT\b/m;
const TITLE = /^(.*)PRICES AS OF (\d\d?)\/(\d\d?)\/(\d{4}|\d\d)\b(?: +\d\d?:\d\d *([AP]M))?/;
const MONTHS = 'JAN FEB MAR APR MAY JUN JLY AUG SEP OCT NOV DEC'.split(' ');
/** A label, a gap, and a price or its absence in one of the next two columns. */
const ROW = /^\S+\s{2,}(\S+\s+)?(-{2,}|CAB|[+-]?[\d.,']+[AB]?)(\s|$)/;
const PUT_CALL = { PUT: '0', CALL: '1' };

export const END = '*** END OF REPORT ***';

export const isReport = (opening: string) => HEADER.test(opening);
export const isRow = (line: string) => ROW.test(line.trim());
export const labelOf = (row: string) => row.trim().split(/\s/, 1)[0] ?? '';

export interface Title {
  readonly date: Day;
  /** Why its prices are not final, if it does not say that they are. */
  readonly earlySign: string | undefined;
}

export function titleIn(line: string): Title | Refusal | undefined {
  const [, words, month = '', day = '', year = '', half] = TITLE.exec(line.trim()) ?? [];
  if (words === undefined) return undefined;
  const date = `${year.padStart(4, '20')}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (!isDay(date)) return new Refusal('malformed', `${month}/${day}/${year} is not a month, day and year`);
  if (!/^FINAL\b/.test(words))
    return { date, earlySign: `is headed ${quote(`${words}PRICES`)}, and not FINAL` };
  // The title tells when the report was made, and grains settle in the afternoon.
  return half === 'AM'
    ? new Refusal(
        'malformed',
        'the report is final but was made before noon, so its prices may be of an earlier day',
      )
    : { date, earlySign: undefined };
}

/** Where the day's settlements end, if this is the header. Its second `SETT` is the day before's. */
export function edgeIn(line: string): number | Refusal | undefined {
  const header = HEADER.exec(line)?.[0];
  if (header === undefined) return undefined;
  return /^ *STRIKE( {2,}[A-Z]+)+$/.test(header)
    ? header.length
    : new Refusal(
        'malformed',
        "the report's columns are no longer lined up with spaces; use it as CME wrote it",
      );
}

/** By its place, since a column may be blank. `----` stands for no price. */
export function settlementIn(row: string, edge: number): string | Refusal | undefined {
  const cell = row.slice(0, edge).split(' ').at(-1);
  if (!cell || row.length < edge || row.includes('\t') || row.charAt(edge).trim())
    return new Refusal('malformed', 'no value ends under SETT, so the row is cut short or out of line');
  return /^-+$/.test(cell) ? undefined : cell;
}

/** `JLY16` as FIXML has it, `201607`. */
export function maturityOf(label: string): string | undefined {
  const [, name = '', year] = /^([A-Z]{3})(\d\d)$/.exec(label) ?? [];
  const month = MONTHS.indexOf(name.replace('JUL', 'JLY')) + 1;
  return month > 0 ? `20${year}${String(month).padStart(2, '0')}` : undefined;
}

export interface Heading {
  readonly code: string;
  readonly name: string;
  /** An option's section has these two, and a future's has neither. */
  readonly MMY: string | undefined;
  readonly PutCall: string | undefined;
}

/** `C Corn Futures`, or `PY DEC15 Corn Options CALL`. */
export function headingIn(line: string): Heading {
  const [code = '', ...words] = line.trim().split(/\s+/);
  const last = words.at(-1);
  const PutCall = last === 'PUT' || last === 'CALL' ? PUT_CALL[last] : undefined;
  return { code, name: words.join(' '), MMY: maturityOf(words[0] ?? ''), PutCall };
}
