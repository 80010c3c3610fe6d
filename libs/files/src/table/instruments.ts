import { futureNamed, optionNamed } from '#libs/fixml';
import {
  addDays,
  addMonths,
  type Day,
  lastTradingDay,
  lookUp,
  type Month,
  monthOf,
  type Product,
  Refusal,
  type Rulebook,
} from '#libs/rules';
import { cabinetPremium } from '../cme';
import type { Dates } from './dates';
import type { CellType } from './table';
import { Unclear } from './unclear';

/** From the month of its last trading day, the months that an option may be named for. */
const MONTHS_AHEAD = [1, 0, 2];
const WHOLE_DATE = /^\d+[-/.]\d+[-/.]\d+/;

interface Option {
  readonly symbol: string;
  readonly product: Product;
  /** A code such as `PY2`, which says the week. */
  readonly weekCode?: string;
}

/** A spreadsheet takes the code `06` for the number 6. */
function spellingsOf(cell: string): string[] {
  const digits = /^(\d\d?)(?:[.,]0+)?$/.exec(cell)?.[1];
  return digits ? [digits, digits.padStart(2, '0')] : [cell.toUpperCase()];
}

/** Reads products and futures by their symbols or their clearing codes, and expiries as their products have them. */
export class Instruments {
  /** By the cell's text. Only those that were found, so the rulebook bounds it. */
  private readonly options = new Map<string, Option>();

  constructor(
    private readonly rulebook: Rulebook,
    private readonly dates: Dates,
  ) {}

  /** One that is none of ours is left for the engine to refuse. */
  future(cell: string): string {
    const named = spellingsOf(cell).map((code) => futureNamed({ Sym: code, ID: code }, this.rulebook));
    return named.find(Boolean) ?? cell.toUpperCase();
  }

  product(cell: string, expiry: string): string {
    const option = this.optionIn(cell);
    if (option?.weekCode && !expiry)
      throw new Unclear(
        `is one week's code, and the row has no expiry; write ${option.symbol} for every week`,
      );
    return option?.symbol ?? cell.toUpperCase();
  }

  expiry(cell: string, type: CellType, productCell: string): string {
    const option = this.optionIn(productCell);
    if (!option) return cell;
    if (option.product.cycle === 'monthly') return this.monthly(cell, type, option);
    if (/^\d{6}w[1-5]$/i.test(cell)) return this.weekOf(cell, option);
    if (!option.weekCode) return this.dates.day(cell);

    // Not every date that could be a month's first day: 1/3/2020 may be January's first Friday.
    const month = WHOLE_DATE.test(cell) ? undefined : attempt(() => this.dates.month(cell));
    if (month) return this.weekOf(month, option);
    const day = this.dates.day(cell);
    if (day.endsWith('-01')) return this.weekOf(monthOf(day), option);
    // A holiday can move the first week's day into the month before.
    if ([day, addDays(day, 3)].some((near) => attempt(() => this.weekOf(monthOf(near), option)) === day))
      return day;
    throw new Unclear(`is not the day on which ${option.weekCode} ends; give that day, or only the month`);
  }

  cabinet(productCell: string): string {
    return cabinetPremium(this.optionIn(productCell)?.symbol ?? '', this.rulebook);
  }

  private optionIn(cell: string): Option | undefined {
    for (const code of spellingsOf(cell)) {
      const option = this.options.get(code) ?? this.optionCoded(code);
      if (!option) continue;
      this.options.set(code, option);
      return option;
    }
    return undefined;
  }

  private optionCoded(code: string): Option | undefined {
    const named = optionNamed({ Sym: code, ID: code }, this.rulebook);
    if (!named || named instanceof Refusal) return undefined;
    const symbol = named.product;
    const product = lookUp(this.rulebook.products, symbol);
    const isOfAWeek = symbol !== code && !product?.codes?.includes(code);
    return product && { symbol, product, weekCode: isOfAWeek ? code : undefined };
  }

  private weekOf(maturity: string, { symbol, weekCode }: Option): Day {
    const named = optionNamed({ Sym: symbol, ID: weekCode, MMY: maturity.replace('-', '') }, this.rulebook);
    if (named instanceof Refusal) throw new Unclear(`cannot be: ${named.message}`);
    return named?.expiry ?? maturity;
  }

  /** Its month, or its last trading day, which is in an earlier month. */
  private monthly(cell: string, type: CellType, { symbol, product }: Option): Month {
    const month = attempt(() => this.dates.month(cell));
    if (month) return month;
    const day = attempt(() => this.dates.day(cell));
    if (!day) return this.dates.month(cell);
    // Typed in 2026, `Jun-26` becomes 26 June, which is the last trading day of July's option.
    if (type === 'yearless')
      throw new Unclear(
        'is not a month, and may be one that the spreadsheet took for a day; write it as 2018-12 or Z18',
      );
    const ending = MONTHS_AHEAD.map((ahead) => addMonths(monthOf(day), ahead)).find(
      (expiry) => lastTradingDay(product, expiry, this.rulebook.calendar) === day,
    );
    if (ending) return ending;
    throw new Unclear(`is not a month, such as 2018-12, Dec-18 or Z18, nor a last trading day of ${symbol}`);
  }
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unclear) return undefined;
    throw error;
  }
}
