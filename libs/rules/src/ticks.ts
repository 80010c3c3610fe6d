import { formatPrice, isMultipleOf, type Money, type Price } from './price';
import { Refusal } from './refusal';
import type { Rulebook } from './rulebook';
import { type FuturesContract, futureOf, type Terms } from './terms';
import { monthNumber } from './time';

const cents = (amount: string) => (amount === '1' ? '1 cent' : `${amount} cents`);

/** 10N01.E. A spread can be zero or negative, so its strikes can; an outright's cannot. */
export function checkStrike(strike: Price, terms: Terms): Refusal | undefined {
  const { product, chapter, strikeInterval, underlying } = terms;
  const refuse = (fault: string) =>
    new Refusal(
      'off-grid-strike',
      `strike ${formatPrice(strike)} is not ${fault}, which ${product} requires (${chapter}01.E)`,
    );
  if (!isMultipleOf(strike, strikeInterval)) return refuse(`a multiple of ${cents(strikeInterval)}`);
  return underlying.length === 1 && strike.lte(0) ? refuse('above zero') : undefined;
}

/** 10N01.C: eighths of a cent. */
export function checkPremium(premium: Price, { product, chapter, premiumTick }: Terms): Refusal | undefined {
  if (isMultipleOf(premium, premiumTick)) return undefined;
  return new Refusal(
    'off-tick-price',
    `premium ${formatPrice(premium)} is not a multiple of ${cents(premiumTick)}, which ${product} requires (${chapter}01.C)`,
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

/** Refuses a futures contract that does not exist, or a price that it could not have traded at. */
export function checkFutures(
  { future: name, month }: FuturesContract,
  rulebook: Rulebook,
  price?: Price,
): Refusal | undefined {
  const future = futureOf(name, rulebook);
  if (future instanceof Refusal) return future;
  if (!future.months.includes(monthNumber(month))) {
    return new Refusal(
      'unknown-expiry',
      `${name} has no ${month} future: it delivers in months ${future.months.join(', ')}`,
    );
  }
  if (price === undefined || isMultipleOf(price, future.tick)) return undefined;
  return new Refusal(
    'off-tick-price',
    `price ${formatPrice(price)} is not a multiple of ${cents(future.tick)}, the tick of ${name}`,
  );
}
