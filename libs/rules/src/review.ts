import { decimal, formatPrice, greaterOf, lesserOf, type Price, roundDown, roundUp, ZERO } from './price';
import type { NoBustRow, Width } from './tables/no-bust-ranges';

/** A trade reported as an error, with the Globex Control Center's findings. */
export interface ReviewRequest {
  /** The side that reports the error. */
  readonly side: 'buy' | 'sell';
  readonly price: Price;
  readonly fairValue: Price;
  readonly delta: Price;
  readonly tick: Price;
  /** The underlying future's no-bust range. */
  readonly futuresRange: Price;
}

export interface Review {
  /** Absent, like `level`, for a class that has no range. */
  readonly market?: { readonly bid: Price; readonly ask: Price };
  readonly level?: Price;
  readonly outcome: 'stands' | 'adjusted';
  readonly price: Price;
}

const RANGE_SHARE_OF_PREMIUM = '0.2';

function amount(width: Width, tick: Price): Price {
  return typeof width === 'string' ? decimal(width) : tick.times(width.ticks);
}

/** The width of the reasonable market: fixed, or the greater of the delta risk and the premium risk. */
function allowance({ fairValue, delta, tick, futuresRange }: ReviewRequest, row: NoBustRow): Price {
  const stated = amount(row.reasonability ?? '0', tick);
  if (row.method === 'static') return stated;
  const deltaRisk = roundUp(delta.abs().times(futuresRange), tick);
  const premiumRisk = lesserOf(roundUp(fairValue.times(row.premiumShare ?? '0'), tick), futuresRange);
  return greaterOf(deltaRisk, premiumRisk, stated);
}

function noBustRange(premium: Price, { tick, futuresRange }: ReviewRequest, row: NoBustRow): Price {
  if (row.range !== undefined) return amount(row.range, tick);
  const cap = row.rangeCap === undefined ? futuresRange.div(4) : amount(row.rangeCap, tick);
  return greaterOf(lesserOf(premium.times(RANGE_SHARE_OF_PREMIUM), cap), tick);
}

/**
 * Rule 588.G. A buyer's price is adjusted down to the reasonable offer plus the no-bust range, a seller's
 * up to the reasonable bid less it. The rule works only buyers' errors, rounding up to the next tick; a
 * seller's is its mirror image, and stops at zero.
 */
export function reviewTrade(asked: ReviewRequest, row: NoBustRow): Review {
  const { side, price, fairValue, tick } = asked;
  if (row.method === 'none') return { outcome: 'stands', price };
  const request = {
    ...asked,
    futuresRange: row.futuresRange === undefined ? asked.futuresRange : decimal(row.futuresRange),
  };

  const half = allowance(request, row).div(2);
  const bid = greaterOf(roundDown(fairValue.minus(half), tick), ZERO);
  const ask = roundUp(fairValue.plus(half), tick);
  const level =
    side === 'buy'
      ? roundUp(ask.plus(noBustRange(ask, request, row)), tick)
      : greaterOf(roundDown(bid.minus(noBustRange(bid, request, row)), tick), ZERO);
  const beyond = side === 'buy' ? price.gt(level) : price.lt(level);
  return {
    market: { bid, ask },
    level,
    outcome: beyond ? 'adjusted' : 'stands',
    price: beyond ? level : price,
  };
}

export function formatReview({ market, level, outcome, price }: Review) {
  const format = (value: Price | undefined) => (value ? formatPrice(value) : null);
  return {
    bid: format(market?.bid),
    ask: format(market?.ask),
    level: format(level),
    outcome,
    price: formatPrice(price),
  };
}
