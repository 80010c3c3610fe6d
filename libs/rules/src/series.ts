import type { Price } from './price';

export type Right = 'call' | 'put';

/** A series within its subject. */
export interface Series {
  readonly right: Right;
  readonly strike: Price;
}

/** Calls before puts, each by rising strike. */
export function compareSeries(a: Series, b: Series): number {
  if (a.right !== b.right) return a.right === 'call' ? -1 : 1;
  return a.strike.comparedTo(b.strike);
}
