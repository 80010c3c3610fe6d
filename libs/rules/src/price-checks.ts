import { decimal, isMultipleOf, type Price } from './price';
import type { PriceLimitsRow, Session } from './tables/price-limits';

export interface PriceToCheck {
  readonly price: Price;
  readonly session: Session;
  /** The market just before the trade. */
  readonly reference?: Price | undefined;
  /** The previous day's settlement. */
  readonly settlement?: Price | undefined;
}

export interface PriceCheck {
  readonly check: 'tick' | 'no-bust-range' | 'dynamic-limit' | 'daily-limit';
  readonly passed: boolean;
  readonly low?: Price;
  readonly high?: Price;
  /** Where a price outside the no-bust range is adjusted to, if the row says. */
  readonly adjustedTo?: Price;
}

function within(check: PriceCheck['check'], price: Price, centre?: Price, width?: string): PriceCheck[] {
  if (!centre || width === undefined) return [];
  const [low, high] = [centre.minus(width), centre.plus(width)];
  return [{ check, passed: price.gte(low) && price.lte(high), low, high }];
}

/** Appendix 9B-3: every check for which both the row and the caller have the figures. */
export function checkPrice(
  { price, session, reference, settlement }: PriceToCheck,
  row: PriceLimitsRow,
): PriceCheck[] {
  const noBust = within('no-bust-range', price, reference, row.noBustRange).map((result) => {
    if (result.passed || !reference || row.adjustment?.from !== 'reference') return result;
    const distance = decimal(row.tick).times(row.adjustment.ticks);
    return {
      ...result,
      adjustedTo: price.gt(reference) ? reference.plus(distance) : reference.minus(distance),
    };
  });
  return [
    { check: 'tick', passed: isMultipleOf(price, row.tick) },
    ...noBust,
    ...within('dynamic-limit', price, reference, row.dynamicLimits[session]),
    ...within('daily-limit', price, settlement, row.dailyLimit),
  ];
}
