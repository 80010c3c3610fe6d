import { decimal, type Price } from './price';
import type { Series } from './series';

export interface Instruction {
  readonly action: 'exercise' | 'abandon';
  readonly quantity: number;
}

/** One future's settlement, or the two of a spread in the product's order. */
export type Settlements = readonly [Price] | readonly [Price, Price];

/** All of a subject's prices, in the product's order, or nothing if one is missing. */
export function wholePrices(prices: readonly (string | undefined)[]): Settlements | undefined {
  const [first, second] = prices;
  if (first === undefined || prices.includes(undefined)) return undefined;
  return second === undefined ? [decimal(first)] : [decimal(first), decimal(second)];
}

/** 10N02.A: a spread is the first future's settlement minus the second's. */
export function underlyingPrice([first, second]: Settlements): Price {
  return second ? first.minus(second) : first;
}

/** 10N02.A: strictly beyond the strike. At the money expires. */
export function isInTheMoney({ right, strike }: Series, underlying: Price): boolean {
  return right === 'call' ? underlying.gt(strike) : underlying.lt(strike);
}

/** In cents, and below zero for a series that is out of the money. */
export function inTheMoneyBy({ right, strike }: Series, underlying: Price): Price {
  return right === 'call' ? underlying.minus(strike) : strike.minus(underlying);
}

/**
 * 10N02.A. `automatic` means in the money on the last trading day: then all is exercised but what is
 * abandoned. Otherwise only what is instructed. An instruction never reaches beyond the position.
 */
export function exercisedQuantity(long: number, automatic: boolean, instruction?: Instruction): number {
  const contrary = instruction?.action === (automatic ? 'abandon' : 'exercise') ? instruction.quantity : 0;
  const capped = Math.min(contrary, long);
  return automatic ? long - capped : capped;
}

/** What an account has told the Clearing House that bears on one position. */
export interface Notices {
  readonly instruction?: Instruction & {
    readonly input: string;
    readonly basis: 'instruction' | 'correction';
  };
  /** A standing notice to abandon what is in the money by less than `minimum`. */
  readonly threshold?: { readonly input: string; readonly minimum: string };
}

export interface Decision {
  readonly exercised: number;
  readonly basis: 'automatic' | 'instruction' | 'correction' | 'threshold';
  readonly input: string | undefined;
}

/** 10N02.A for one long position, which is in the money `by` that much. An instruction overrides a threshold. */
export function decideExercise(
  long: number,
  by: Price,
  isExpiry: boolean,
  { instruction, threshold }: Notices,
): Decision {
  const automatic = isExpiry && by.isPositive() && !by.isZero();
  if (!instruction && automatic && threshold && by.lt(threshold.minimum))
    return { exercised: 0, basis: 'threshold', input: threshold.input };
  const exercised = exercisedQuantity(long, automatic, instruction);
  return { exercised, basis: instruction?.basis ?? 'automatic', input: instruction?.input };
}
