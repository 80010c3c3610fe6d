import type { Price } from './price';
import type { Series } from './series';

export interface Instruction {
  readonly action: 'exercise' | 'abandon';
  readonly quantity: number;
}

/** One future's settlement, or the two of a spread in the product's order. */
export type Settlements = readonly [Price] | readonly [Price, Price];

/** 10N02.A: a spread is the first future's settlement minus the second's. */
export function underlyingPrice([first, second]: Settlements): Price {
  return second ? first.minus(second) : first;
}

/** 10N02.A: strictly beyond the strike. At the money expires. */
export function isInTheMoney({ right, strike }: Series, underlying: Price): boolean {
  return right === 'call' ? underlying.gt(strike) : underlying.lt(strike);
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
