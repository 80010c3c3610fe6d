import { type Settlements, underlyingPrice } from './exercise';
import { type Money, type Price, ZERO } from './price';
import type { Series } from './series';
import type { FuturesContract, Terms } from './terms';

export type LegOrigin = 'exercise' | 'assignment';

/** What one option turns into in one future. */
export interface Leg extends FuturesContract {
  readonly side: 'buy' | 'sell';
  readonly price: Price;
  readonly settlement: Price;
  /** Rule 814: what one contract collects when it is marked to the day's settlement. */
  readonly variation: Money;
}

type LegTerms = Pick<Terms, 'underlying' | 'legPricing' | 'dollarsPerCent'>;

/**
 * The legs together are priced at the strike: each but the last at its settlement, and the last at what is left. So an
 * outright is at the strike (10A02), and a spread's second leg at the first's settlement minus the strike (10N02.B). The
 * 2010 Corn-Wheat text says plus; `as-filed` follows it.
 */
function legPrices(strike: Price, settlements: Settlements, { legPricing }: LegTerms): Price[] {
  const fixed = settlements.slice(0, -1);
  if (fixed.length === 0) return [strike];
  return [...fixed, underlyingPrice(fixed).minus(legPricing === 'as-filed' ? strike.neg() : strike)];
}

/**
 * 10N01.H and 10A01.H: a call holder buys the first future and sells the second, a put holder does the
 * reverse, and the assigned take the other side.
 */
export function legsOf(series: Series, origin: LegOrigin, settlements: Settlements, terms: LegTerms): Leg[] {
  const buysFirst = (series.right === 'call') === (origin === 'exercise');
  const prices = legPrices(series.strike, settlements, terms);
  return terms.underlying.map(({ future, month }, index) => {
    const [price, settlement] = [prices[index], settlements[index]];
    if (!price || !settlement) throw new RangeError(`no settlement was given for ${future} ${month}`);
    const buys = buysFirst === (index === 0);
    const gain = buys ? settlement.minus(price) : price.minus(settlement);
    const variation = gain.times(terms.dollarsPerCent);
    return { future, month, side: buys ? 'buy' : 'sell', price, settlement, variation };
  });
}

/** What exercising one contract collects in all, and the short that is assigned it pays. */
export function variationOf(series: Series, settlements: Settlements, terms: LegTerms): Money {
  return legsOf(series, 'exercise', settlements, terms).reduce((sum, leg) => sum.plus(leg.variation), ZERO);
}
