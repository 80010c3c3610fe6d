import { decimal, type Price } from './price';
import type { Series } from './series';

export interface Instruction {
  readonly action: 'exercise' | 'abandon';
  readonly quantity: number;
}

/** A price for each of a product's legs, in their order. */
export type Settlements = readonly Price[];

/** All of a subject's prices, or nothing if one is missing. */
export function wholePrices(prices: readonly (string | undefined)[]): Settlements | undefined {
  const known = prices.filter((price) => price !== undefined);
  return known.length > 0 && known.length === prices.length ? known.map(decimal) : undefined;
}

/** 10N02.A: the first leg's settlement, less that of any other. */
export function underlyingPrice(prices: Settlements): Price {
  return prices.reduce((rest, price) => rest.minus(price));
}

/** 10N02.A: strictly beyond the strike. At the money expires. */
export function isInTheMoney({ right, strike }: Series, underlying: Price): boolean {
  return right === 'call' ? underlying.gt(strike) : underlying.lt(strike);
}

/** In the product's unit, and below zero for a series that is out of the money. */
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
