import { decimal, formatPrice } from '#libs/rules';
import type { Dialect } from '../records';
import { type CellType, isDate } from './table';
import { Unclear } from './unclear';

type Mark = '.' | ',';

/** `1,065` or `11.125`: three decimals, or thousands. */
const EITHER = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const SCIENTIFIC = /^[+-]?\d([.,]\d+)?e[+-]\d\d?$/i;
const FRACTION = /^(?:(\d+)[ -])?([1-7])\/([248])$/;
const TAKEN_FOR_A_DATE = 'is a date; a spreadsheet makes one of a fraction such as 1/8, so write 0.125';
const TWO_WAYS =
  'could have three decimals or be in thousands; say which mark is the decimal one with --decimal point or --decimal comma';

/** Rewrites the minus signs, apostrophes and spaces that editors and spreadsheets put in. */
function tidy(cell: string): string {
  return cell
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[’′]/g, "'")
    .replace(/\s+/g, ' ')
    .replace(/^\((.*)\)$|^([^-].*)-$/, '-$1$2');
}

/** The decimal mark, where a cell can be read only one way. */
function markIn(text: string): Mark | undefined {
  if (EITHER.test(text)) return undefined;
  const last = /([.,])\d*$/.exec(text)?.[1];
  if (last !== '.' && last !== ',') return undefined;
  const repeated = text.indexOf(last) !== text.lastIndexOf(last);
  return repeated ? undefined : last;
}

/** Takes out the separators, if they stand where thousands do. */
function ungrouped(whole: string): string | undefined {
  return /^[+-]?(\d*|[1-9]\d{0,2}([., '])\d{3}(\2\d{3})*)$/.test(whole)
    ? whole.replace(/[., ']/g, '')
    : undefined;
}

function plain(text: string, mark: Mark | undefined): string | undefined {
  const at = mark ? text.lastIndexOf(mark) : -1;
  const whole = ungrouped(at < 0 ? text : text.slice(0, at));
  const decimals = at < 0 ? '' : text.slice(at + 1);
  if (whole === undefined || !/^\d*$/.test(decimals) || !/\d/.test(text)) return undefined;
  return decimals ? `${whole}.${decimals}` : whole;
}

/** Reads a table's numbers. The decimal mark is learnt from all its prices before any is read. */
export class Numbers {
  private readonly certain = new Set<Mark>();
  private readonly hinted = new Set<string>();
  private readonly told: Mark | undefined;

  constructor(
    private readonly delimiter: string,
    dialect: Dialect,
  ) {
    this.told = dialect.decimal && (dialect.decimal === 'point' ? '.' : ',');
  }

  learn(price: string): void {
    const text = tidy(price);
    const mark = markIn(text);
    if (mark) this.certain.add(mark);
    else if (EITHER.test(text)) this.hinted.add(text.slice(-4, -3));
  }

  /** Gives decimal text, or eighths as they were written. */
  price(cell: string, type?: CellType): string {
    if (type === 'number') return cell;
    if (isDate(type)) throw new Unclear(TAKEN_FOR_A_DATE);
    const text = tidy(cell);
    // CME leaves out the 0 of a price below one cent.
    if (/^[+-]?\d*'[0-7]$/.test(text)) return text.replace(/(?<!\d)'/, "0'");
    if (SCIENTIFIC.test(text)) return formatPrice(decimal(text.replace(',', '.')));
    const [, whole = '0', parts, of] = FRACTION.exec(text.replace(/^-/, '')) ?? [];
    if (parts && Number(parts) < Number(of))
      return `${text.startsWith('-') ? '-' : ''}${whole}'${(Number(parts) * 8) / Number(of)}`;

    const separator = EITHER.exec(text)?.[1];
    // A price in the thousands is rare enough not to be assumed.
    if (separator && !this.told && separator !== this.mark) throw new Unclear(TWO_WAYS);
    const read = plain(text, this.told ?? (separator ? this.mark : markIn(text)));
    if (read === undefined) throw new Unclear('is not a number');
    return read;
  }

  quantity(cell: string, type?: CellType): number {
    const text = tidy(cell);
    const separator = type ? undefined : EITHER.exec(text)?.[1];
    if (separator && !this.told && separator === (this.mark ?? separator)) throw new Unclear(TWO_WAYS);
    const read = type ? cell : plain(text, this.told ?? markIn(text));
    if (read === undefined || !/^[+-]?\d{1,15}(\.0*)?$/.test(read))
      throw new Unclear('is not a whole number');
    return Number(read);
  }

  private get mark(): Mark | undefined {
    const [only, another] = this.certain;
    if (only) return another ? undefined : only;
    if (this.hinted.has('.')) return this.hinted.has(',') ? undefined : '.';
    if (this.delimiter === ';') return ',';
    return this.hinted.has(',') ? undefined : '.';
  }
}
