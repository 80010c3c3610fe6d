import type { Calendar } from './calendar';
import { lastTradingDay, monthAfter, nearestMonth, newCropMonth, whyNotListed } from './expiration';
import { lookUp } from './look-up';
import { Refusal } from './refusal';
import type { Future, Product, ProductLeg, Rulebook, Tables } from './rulebook';
import type { Day, Month } from './time';
import { noBustRangesIn, priceLimitsIn, type Unit, unitOf } from './units';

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
  /** As its futures have them. */
  readonly unit?: string | undefined;
  readonly dollarsPerCent: string;
  /** From each day on, in place of `cutoff`. Unlike the rest, these follow the settings in force. */
  readonly cutoffs?: readonly { readonly from: Day; readonly cutoff: string }[] | undefined;
  readonly calendar: Calendar;
}

/** A calendar spread has one future twice, so only this tells its legs apart. */
export function contractName({ future, month }: FuturesContract): string {
  return `${future} ${month}`;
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

export function legsOfProduct({
  legs,
  futures,
  underlying,
}: Pick<Product, 'legs' | 'futures' | 'underlying'>): readonly ProductLeg[] {
  return legs ?? futures.map((future) => ({ future, month: underlying }));
}

/** The futures that an option exercises into, if its last trading day by rule is that one. */
function contractsOf(product: Product, day: Day, { futures, calendar }: Rulebook): FuturesContract[] {
  const contracts: FuturesContract[] = [];
  for (const { future, month: rule } of legsOfProduct(product)) {
    const [months, before] = [lookUp(futures, future)?.months ?? [], contracts.at(-1)?.month ?? ''];
    const crop = product.newCropMonth;
    const month =
      rule === 'nearest'
        ? nearestMonth(day, months, calendar)
        : rule === 'new-crop'
          ? newCropMonth(day, calendar, crop, crop && Math.max(1, ...months.filter((one) => one < crop)))
          : monthAfter(before, rule === 'following' ? months : [rule]);
    contracts.push({ future, month });
  }
  return contracts;
}

export function cutoffOn(date: Day, { cutoff, cutoffs }: Pick<Terms, 'cutoff' | 'cutoffs'>): string {
  return cutoffs?.findLast(({ from }) => from <= date)?.cutoff ?? cutoff;
}

export function termsOf(name: string, expiry: string, rulebook: Rulebook): Terms | Refusal {
  const { calendar } = rulebook;
  const product = productOf(name, rulebook);
  if (product instanceof Refusal) return product;
  const futures = legsOfProduct(product).map(({ future }) => futureOf(future, rulebook));
  const first = futures.find((future) => future instanceof Refusal) ?? futures[0];
  if (!first || first instanceof Refusal)
    return first ?? new Refusal('unknown-product', `${name} has no future`);
  const reason = whyNotListed(product, expiry, calendar);
  if (reason) return new Refusal('unknown-expiry', `${name} has no expiry ${expiry}: ${reason}`);

  const byRule = lastTradingDay(product, expiry, calendar);
  return {
    product: name,
    expiry,
    chapter: product.chapter,
    style: product.style,
    lastTradingDay: lookUp(product.lastTradingDays, expiry) ?? byRule,
    underlying: contractsOf(product, byRule, rulebook),
    strikeInterval: product.strikeInterval,
    strikesEachSide: product.strikesEachSide,
    premiumTick: product.premiumTick,
    premiumLimit: product.premiumLimit,
    reviewClass: product.reviewClass,
    unit: first.unit,
    dollarsPerCent: first.dollarsPerCent,
    cutoff: product.cutoff,
    cutoffs: lookUp(rulebook.tables.cutoffs ?? {}, name),
    windowMinutes: product.windowMinutes,
    legPricing: product.legPricing,
    calendar,
  };
}

/** The rows that a subject consults, in its unit if it names one. Unlike its terms, these follow the rulebook in force. */
export function tablesFor(terms: Terms, { tables }: Rulebook): Tables {
  const { money } = unitOf(terms);
  const only = <Row>(
    table: Readonly<Record<string, readonly Row[]>>,
    names: string[],
    convert: (row: Row, unit: typeof money) => Row,
  ) =>
    Object.fromEntries(
      Object.entries(table)
        .filter(([name]) => names.includes(name))
        .map(([name, rows]) => [name, terms.unit ? rows.map((row) => convert(row, money)) : rows]),
    );
  return {
    positionLimits: {},
    priceLimits: only(
      tables.priceLimits,
      terms.underlying.map(({ future }) => future),
      priceLimitsIn,
    ),
    noBustRanges: only(tables.noBustRanges, [terms.reviewClass], noBustRangesIn),
  };
}

export function unitOfProduct(symbol: string, { products, futures }: Rulebook): Unit {
  const product = lookUp(products, symbol);
  const [leg] = product ? legsOfProduct(product) : [];
  return unitOf((leg && lookUp(futures, leg.future)) ?? {});
}
