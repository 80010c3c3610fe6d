import { decimal, greaterOf, type Price, ZERO } from './price';
import type { Series } from './series';

// What one day's option settlements say of the underlying's price. docs/controls.md gives the reasons.

/** The prices of the underlying that one premium allows. An end that is missing is open. */
export interface Allowed {
  readonly low?: Price | undefined;
  readonly high?: Price | undefined;
}

/** An American option is worth at least what exercising it gives. */
export function allowedBeforeExpiry({ right, strike }: Series, premium: Price): Allowed {
  return right === 'call' ? { high: strike.plus(premium) } : { low: strike.minus(premium) };
}

/** CME settles an expiring option at its intrinsic value and a tick. So a tick or less says only that it is not in the money. */
export function allowedAtExpiry(series: Series, premium: Price, tick: string): Allowed {
  const intrinsic = greaterOf(ZERO, premium.minus(decimal(tick)));
  const { low, high } = allowedBeforeExpiry(series, intrinsic);
  return intrinsic.isZero() ? { low, high } : { low: low ?? high, high: high ?? low };
}

function nearest({ low, high }: Allowed, price: Price): Price {
  if (low?.gt(price)) return low;
  return high?.lt(price) ? high : price;
}

const distance = (allowed: Allowed, price: Price) => nearest(allowed, price).minus(price).abs();

export interface Contradiction {
  readonly implied: Price;
  /** How many premiums speak for it, and whether they give only a bound. */
  readonly premiums: number;
  readonly isBound: boolean;
}

/**
 * A premium that is `tolerance` or more from allowing `price` proposes the nearest price that it does allow. That
 * contradicts `price` only if more premiums speak for it than against it, so a stale one is outvoted by the rest.
 */
export function contradictionOf(
  chain: readonly Allowed[],
  price: Price,
  tolerance: Price,
): Contradiction | undefined {
  const judged = chain.map((allowed) => ({ allowed, off: distance(allowed, price) }));
  const dissenting = judged.filter(({ off }) => off.gte(tolerance)).map(({ allowed }) => allowed);
  const assenting = judged.filter(({ off }) => off.lt(tolerance));
  const proposed = new Map(
    dissenting.map((allowed) => nearest(allowed, price)).map((implied) => [implied.toFixed(), implied]),
  );
  const count = (implied: Price) => {
    const backers = dissenting.filter((allowed) => distance(allowed, implied).lt(tolerance));
    const against = assenting.filter(({ allowed, off }) => distance(allowed, implied).gt(off));
    const exactly = backers.filter((allowed) => distance(allowed, implied).isZero()).length;
    return { implied, backers, exactly, lead: backers.length - against.length };
  };
  const [best] = [...proposed.values()]
    .map(count)
    .sort((a, b) => b.lead - a.lead || b.exactly - a.exactly || a.implied.comparedTo(b.implied));
  if (!best || best.lead <= 0) return undefined;
  const { implied, backers } = best;
  return { implied, premiums: backers.length, isBound: !backers.some(({ low, high }) => low && high) };
}
