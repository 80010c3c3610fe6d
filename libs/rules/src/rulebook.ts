import type { Calendar } from './calendar';
import type { Day } from './time';

export interface Future {
  /** Delivery months, 1 for January. */
  readonly months: readonly number[];
  readonly tick: string;
  /** What a move of one cent is worth on one contract. */
  readonly dollarsPerCent: string;
}

export interface Product {
  readonly name: string;
  /** The rulebook chapter that messages cite. */
  readonly chapter: string;
  readonly style: 'european' | 'american';
  /** One future, or the two of a spread: the first minus the second. */
  readonly futures: readonly string[];
  /** `monthly` expiries are written `YYYY-MM`, the others `YYYY-MM-DD`. */
  readonly cycle: 'monthly' | 'weekdays' | 'fridays';
  /** The months in which it expires, 1 for January. */
  readonly months: readonly number[];
  readonly underlying: 'nearest' | 'new-crop';
  /** The first and last months that these terms were listed for, where the rules give them. */
  readonly from?: string;
  readonly to?: string;
  readonly strikeInterval: string;
  readonly premiumTick: string;
  /** `HH:mm` in Chicago. */
  readonly cutoff: string;
  /** From the cutoff to final processing. */
  readonly windowMinutes: number;
  readonly legPricing: 'strike-apart' | 'as-filed';
  /** Last trading days that the exchange has set by notice, by expiry. */
  readonly lastTradingDays: Readonly<Record<string, Day>>;
}

/** Every piece of reference data that can change a result. */
export interface Rulebook {
  readonly futures: Readonly<Record<string, Future>>;
  readonly products: Readonly<Record<string, Product>>;
  readonly calendar: Calendar;
  /** 10N04: the President of the Clearing House and the President's designees. */
  readonly designees: readonly string[];
}

/** Looks up a name that came from outside, for which `constructor` must find nothing. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
