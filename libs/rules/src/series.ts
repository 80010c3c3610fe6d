import { decimal, type Price } from './price';

export type Right = 'call' | 'put';

/** A series within its subject. */
export interface Series {
  readonly right: Right;
  readonly strike: Price;
}

/** A series as inputs and events write it. */
export interface WrittenSeries {
  readonly right: Right;
  readonly strike: string;
}

/** `150 put`. Stored entries are keyed by it. */
export function seriesName({ right, strike }: WrittenSeries): string {
  return `${strike} ${right}`;
}

export function seriesNamed(name: string): Series {
  const [strike = '', right] = name.split(' ');
  return seriesOf({ right: right === 'call' ? 'call' : 'put', strike });
}

/** Calls before puts, each by rising strike. */
export function compareSeries(a: Series, b: Series): number {
  if (a.right !== b.right) return a.right === 'call' ? -1 : 1;
  return a.strike.comparedTo(b.strike);
}

export function seriesOf({ right, strike }: WrittenSeries): Series {
  return { right, strike: decimal(strike) };
}
