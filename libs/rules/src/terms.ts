import type { Calendar } from './calendar';
import { lastTradingDay, nearestMonth, newCropMonth, whyNotListed } from './expiration';
import { lookUp } from './look-up';
import { Refusal } from './refusal';
import type { Future, Product, Rulebook, Tables } from './rulebook';
import type { Day, Month } from './time';

export interface FuturesContract {
  readonly future: string;
  readonly month: Month;
}

/** One product and expiry in full. 10N01.J fixes these for the life of the contract. */
export interface Terms extends Pick<
  Product,
  | 'chapter'
  | 'style'
  | 'strikeInterval'
  | 'strikesEachSide'
  | 'premiumTick'
  | 'premiumLimit'
  | 'reviewClass'
  | 'cutoff'
  | 'windowMinutes'
  | 'legPricing'
> {
  readonly product: string;
  readonly expiry: string;
  readonly lastTradingDay: Day;
  readonly underlying: readonly FuturesContract[];
  readonly dollarsPerCent: string;
  readonly calendar: Calendar;
}

export function subjectOf({ product, expiry }: Pick<Terms, 'product' | 'expiry'>): string {
  return `${product}/${expiry}`;
}

function find<T>(kind: string, table: Readonly<Record<string, T>>, name: string): T | Refusal {
  return (
    lookUp(table, name) ??
    new Refusal('unknown-product', `${kind} "${name}" is not one of ${Object.keys(table).sort().join(', ')}`)
  );
}

export function productOf(name: string, rulebook: Rulebook): Product | Refusal {
  return find('product', rulebook.products, name);
}

export function futureOf(name: string, rulebook: Rulebook): Future | Refusal {
  return find('future', rulebook.futures, name);
}

export function termsOf(name: string, expiry: string, rulebook: Rulebook): Terms | Refusal {
  const { calendar } = rulebook;
  const product = productOf(name, rulebook);
  if (product instanceof Refusal) return product;
  const first = futureOf(product.futures[0] ?? '', rulebook);
  if (first instanceof Refusal) return first;
  const reason = whyNotListed(product, expiry, calendar);
  if (reason) return new Refusal('unknown-expiry', `${name} has no expiry ${expiry}: ${reason}`);

  const byRule = lastTradingDay(product, expiry, calendar);
  const month =
    product.underlying === 'new-crop'
      ? newCropMonth(byRule, calendar)
      : nearestMonth(byRule, first.months, calendar);
  return {
    product: name,
    expiry,
    chapter: product.chapter,
    style: product.style,
    lastTradingDay: lookUp(product.lastTradingDays, expiry) ?? byRule,
    underlying: product.futures.map((future) => ({ future, month })),
    strikeInterval: product.strikeInterval,
    strikesEachSide: product.strikesEachSide,
    premiumTick: product.premiumTick,
    premiumLimit: product.premiumLimit,
    reviewClass: product.reviewClass,
    dollarsPerCent: first.dollarsPerCent,
    cutoff: product.cutoff,
    windowMinutes: product.windowMinutes,
    legPricing: product.legPricing,
    calendar,
  };
}

/** The rows that a subject consults. Unlike its terms, these follow the rulebook in force. */
export function tablesFor({ underlying, reviewClass }: Terms, { tables }: Rulebook): Tables {
  const only = <Rows>(table: Readonly<Record<string, Rows>>, names: string[]) =>
    Object.fromEntries(Object.entries(table).filter(([name]) => names.includes(name)));
  return {
    positionLimits: {},
    priceLimits: only(
      tables.priceLimits,
      underlying.map(({ future }) => future),
    ),
    noBustRanges: only(tables.noBustRanges, [reviewClass]),
  };
}
