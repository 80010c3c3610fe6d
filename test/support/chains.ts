import { decimal } from '#libs/rules';
import { optionSettlement } from './inputs';

/** Calls and puts at these strikes, as CME settles them on their last day: at their intrinsic value and a tick. */
export function expiringChain(subject, price, strikes, time, tick = '0.125') {
  return strikes.flatMap((strike) =>
    ['call', 'put'].map((right) => {
      const by = decimal(price)
        .minus(strike)
        .times(right === 'call' ? 1 : -1);
      const premium = (by.gt(0) ? by : decimal(0)).plus(tick).toFixed();
      return optionSettlement({ ...subject, right, strike: String(strike) }, premium, undefined, time);
    }),
  );
}

/** The nearest strike, and two on each side. */
export function strikesAround(price, step) {
  const nearest = decimal(price).toNearest(step);
  return [-2, -1, 0, 1, 2].map((steps) => nearest.plus(decimal(step).times(steps)).toFixed());
}
