import { decimal, type Money, type Price, ZERO } from './price';
import { inForce } from './tables/dated';
import type { Tables } from './rulebook';
import type { Terms } from './terms';
import type { Day } from './time';

/** A premium in cents a bushel, or a cabinet price in dollars a contract. */
export interface TradePrice {
  readonly premium?: string | undefined;
  readonly cabinet?: string | undefined;
}

/** 10N06 and 10A06: what the buyer of one contract pays in full. */
export function dollarsPerContract({ premium, cabinet = '0' }: TradePrice, { dollarsPerCent }: Terms): Money {
  return premium === undefined ? decimal(cabinet) : decimal(premium).times(dollarsPerCent);
}

export function centsPerBushel(price: TradePrice, terms: Terms): Price {
  return dollarsPerContract(price, terms).div(terms.dollarsPerCent);
}

/** 10N05: the sum of its futures' daily limits, where the product has a limit (10A05) and all are known. */
export function premiumLimit(terms: Terms, { priceLimits }: Tables, date: Day): Price | undefined {
  if (!terms.premiumLimit) return undefined;
  let sum = ZERO;
  for (const { future } of terms.underlying) {
    const limit = inForce(priceLimits, future, date)?.dailyLimit;
    if (limit === undefined) return undefined;
    sum = sum.plus(limit);
  }
  return sum;
}
