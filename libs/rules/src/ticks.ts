import { lookUp } from './look-up';
import { decimal, formatPrice, isMultipleOf, lesserOf, type Money, type Price } from './price';
import { Refusal } from './refusal';
import type { Future, Rulebook } from './rulebook';
import { type FuturesContract, futureOf, type Terms } from './terms';
import { monthNumber } from './time';
import { inUnits, unitOf } from './units';

type Quoting = Pick<Future, 'unit' | 'tick' | 'plausible'>;

/** 10N01.E. A spread can be zero or negative, so its strikes can; an outright's cannot. */
export function checkStrike(strike: Price, terms: Terms): Refusal | undefined {
  const { product, chapter, strikeInterval, underlying } = terms;
  const refuse = (fault: string) =>
    new Refusal(
      'off-grid-strike',
      `strike ${formatPrice(strike)} is not ${fault}, which ${product} requires (${chapter}01.E)`,
    );
  if (!isMultipleOf(strike, strikeInterval)) return refuse(`a multiple of ${inUnits(strikeInterval, terms)}`);
  return underlying.length === 1 && strike.lte(0) ? refuse('above zero') : undefined;
}

/** 10N01.C: eighths of a cent. */
export function checkPremium(premium: Price, terms: Terms): Refusal | undefined {
  const { product, chapter, premiumTick } = terms;
  if (isMultipleOf(premium, premiumTick)) return undefined;
  return new Refusal(
    'off-tick-price',
    `premium ${formatPrice(premium)} is not a multiple of ${inUnits(premiumTick, terms)}, which ${product} requires (${chapter}01.C)`,
  );
}

/** 10N01.C: $1 to $6 a contract, in steps of $1. */
export function checkCabinet(dollars: Money, { chapter }: Terms): Refusal | undefined {
  if (dollars.isInteger() && dollars.gte(1) && dollars.lte(6)) return undefined;
  return new Refusal(
    'off-tick-price',
    `cabinet ${formatPrice(dollars)} is not a whole number of dollars from 1 to 6 (${chapter}01.C)`,
  );
}

export function checkFuturesMonth(
  { future: name, month }: FuturesContract,
  rulebook: Rulebook,
): Future | Refusal {
  const future = futureOf(name, rulebook);
  if (future instanceof Refusal || future.months.includes(monthNumber(month))) return future;
  return new Refusal(
    'unknown-expiry',
    `${name} has no ${month} future: it delivers in months ${future.months.join(', ')}`,
  );
}

function checkQuote(
  price: Price,
  name: string,
  { unit, tick, plausible: { low, high } }: Quoting,
): Refusal | undefined {
  if (price.lt(low) || price.gt(high)) {
    return new Refusal(
      'implausible-price',
      `price ${formatPrice(price)} is outside the plausible range of ${name}, ${low} to ${high} ${unitOf({ unit }).name}; is it in another unit?`,
    );
  }
  if (isMultipleOf(price, tick)) return undefined;
  return new Refusal(
    'off-tick-price',
    `price ${formatPrice(price)} is not a multiple of ${inUnits(tick, { unit })}, the tick of ${name}`,
  );
}

/** Refuses a futures contract that does not exist, or a price that it could not have settled at. */
export function checkSettlement(
  contract: FuturesContract,
  price: Price,
  rulebook: Rulebook,
): Refusal | undefined {
  const future = checkFuturesMonth(contract, rulebook);
  return future instanceof Refusal ? future : checkQuote(price, contract.future, future);
}

/** Refuses a price that is no difference between two prices of the spread's futures. */
export function checkSpreadPrice(
  { product, underlying }: Terms,
  price: Price,
  rulebook: Rulebook,
): Refusal | undefined {
  const [first, second] = underlying.map(({ future }) => lookUp(rulebook.futures, future));
  if (!first || !second) return new Refusal('unknown-product', `${product} is not an option on a spread`);
  const low = formatPrice(decimal(first.plausible.low).minus(second.plausible.high));
  const high = formatPrice(decimal(first.plausible.high).minus(second.plausible.low));
  const tick = formatPrice(lesserOf(decimal(first.tick), decimal(second.tick)));
  return checkQuote(price, `the ${product} spread`, { unit: first.unit, tick, plausible: { low, high } });
}
