import type { Calendar } from './calendar';
import type { Controls } from './control-settings';
import type { DatedTable } from './tables/dated';
import type { NoBustRow } from './tables/no-bust-ranges';
import type { PositionLimits } from './tables/position-limits';
import type { PriceLimitsRow } from './tables/price-limits';
import type { Day, Weekday } from './time';

/** How FIXML and the exchange's settlement files name a future or a product. */
export interface ClearingCodes {
  /** `Exch`. */
  readonly exchange?: string;
  /** Any of these is read as `ID`, and the first is written. */
  readonly codes?: readonly string[];
}

export interface Future extends ClearingCodes {
  /** Delivery months, 1 for January. */
  readonly months: readonly number[];
  /** What its prices, strikes and premiums are in, such as `dollars a ton`. Without one, cents a bushel. */
  readonly unit?: string;
  readonly tick: string;
  /** What a move of one unit is worth on one contract, whatever the unit. */
  readonly dollarsPerCent: string;
  /** A settlement outside this is taken for a mistake, such as dollars for cents. */
  readonly plausible: { readonly low: string; readonly high: string };
}

/** One future of a product. The first is bought by a call's holder, and any other is sold. */
export interface ProductLeg {
  readonly future: string;
  /**
   * The delivery month: the nearest whose standard option is still open, or the product's new crop month. Or, after the
   * leg before it, the `following` one or the next with this number.
   */
  readonly month: 'nearest' | 'new-crop' | 'following' | number;
}

export interface Product extends ClearingCodes {
  readonly name: string;
  /** The rulebook chapter that messages cite. */
  readonly chapter: string;
  readonly style: 'european' | 'american';
  /** Read them by `legsOfProduct`, since `futures` and `underlying` can stand for legs that all have one rule. */
  readonly legs?: readonly ProductLeg[];
  readonly futures: readonly string[];
  readonly underlying: 'nearest' | 'new-crop';
  /** 1 for January. Without one, December. */
  readonly newCropMonth?: number;
  /** `monthly` expiries are written `YYYY-MM`, the others `YYYY-MM-DD`. */
  readonly cycle: 'monthly' | 'weekdays' | 'fridays';
  /** The months in which it expires, 1 for January. */
  readonly months: readonly number[];
  /** The first and last months that these terms were listed for, where the rules give them. */
  readonly from?: string;
  readonly to?: string;
  readonly strikeInterval: string;
  /** 10N01.E: how many strikes are kept listed on either side of a spread. 0 where the rule is not ours. */
  readonly strikesEachSide: number;
  readonly premiumTick: string;
  /** Whether 10N05 applies. */
  readonly premiumLimit: boolean;
  /** Its row in Rule 588.G. */
  readonly reviewClass: string;
  /** `HH:mm` in Chicago. */
  readonly cutoff: string;
  /** From the cutoff to final processing. */
  readonly windowMinutes: number;
  readonly legPricing: 'strike-apart' | 'as-filed';
  /** For a weekly: codes that take the week's number, as `PY` does in `PY1`, each with the weekday that it expires on. */
  readonly weekCodes?: Readonly<Record<string, keyof typeof Weekday>>;
  /** Last trading days that the exchange has set by notice, by expiry. */
  readonly lastTradingDays: Readonly<Record<string, Day>>;
}

export interface Tables {
  /** 10N01.F, by future. */
  readonly positionLimits: DatedTable<PositionLimits>;
  /** Appendix 9B-3, by symbol. */
  readonly priceLimits: DatedTable<PriceLimitsRow>;
  /** Rule 588.G, by class. */
  readonly noBustRanges: DatedTable<NoBustRow>;
  /** By product. Before its first row, a product has the cutoff in its own row. */
  readonly cutoffs?: DatedTable<{ readonly cutoff: string }>;
}

export interface Member {
  /** A gross account keeps both sides open until a report closes them. */
  readonly accounts: Readonly<Record<string, 'net' | 'gross'>>;
}

/** What members' FIXML leaves to the clearing house. */
export interface FixmlSettings {
  readonly strikeUnit: 'cents' | 'dollars';
  /** The account that each origin code stands for. */
  readonly origins: Readonly<Record<string, string>>;
}

/** Every piece of reference data that can change a result. */
export interface Rulebook {
  readonly futures: Readonly<Record<string, Future>>;
  readonly products: Readonly<Record<string, Product>>;
  readonly calendar: Calendar;
  /** 10N04: the President of the Clearing House and the President's designees. */
  readonly designees: readonly string[];
  readonly tables: Tables;
  readonly controls?: Controls;
  readonly fixml?: FixmlSettings;
  /** The register. Without one, any account is taken. */
  readonly members?: Readonly<Record<string, Member>>;
}
