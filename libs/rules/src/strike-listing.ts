import { decimal, type Price, roundDown } from './price';

/** 10N01.E: the strike closest to the spread, a tie going to the larger, and `each` more on either side. */
export function openingStrikes(spread: Price, interval: string, each: number): Price[] {
  const closest = roundDown(spread.plus(decimal(interval).div(2)), interval);
  return Array.from({ length: 2 * each + 1 }, (_, index) =>
    closest.plus(decimal(interval).times(index - each)),
  );
}

/** Extends strikes that rise in the direction of `step` until the trade falls short of the nth from the end. */
function extend(strikes: readonly Price[], traded: Price, step: Price, nth: number): Price[] {
  const all = [...strikes];
  for (;;) {
    const [trigger, last] = [all.at(-nth), all.at(-1)];
    if (!trigger || !last || traded.minus(trigger).times(step).lt(0)) return all.slice(strikes.length);
    all.push(last.plus(step));
  }
}

/**
 * 10N01.E: a trade at or above the tenth largest strike adds one an increment higher, and one at or below
 * the tenth smallest adds one lower, until that is no longer so.
 */
export function strikesToAdd(
  listed: readonly Price[],
  traded: Price,
  interval: string,
  nth: number,
): Price[] {
  const rising = listed.toSorted((a, b) => a.comparedTo(b));
  const step = decimal(interval);
  return [
    ...extend(rising.toReversed(), traded, step.neg(), nth).reverse(),
    ...extend(rising, traded, step, nth),
  ];
}
