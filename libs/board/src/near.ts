// The page uses this too, so it imports nothing.

/** Within this many cents of the price, a small move could take a series across the money. */
export const NEAR_CENTS = 10;
