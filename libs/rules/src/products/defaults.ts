import type { Future, Product, ProductLeg } from '../rulebook';

export const GRAIN_MONTHS = [3, 5, 7, 9, 12];
export const EVERY_MONTH = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

/** 5,000 bushels, in quarter cents. No price in the plausible range is a hundred times another. */
export const GRAIN: Future = {
  exchange: 'CBT',
  months: GRAIN_MONTHS,
  tick: '0.25',
  dollarsPerCent: '50',
  plausible: { low: '50', high: '4000' },
};

/** What a product has unless its row says otherwise. */
export const PRODUCT_DEFAULTS = {
  exchange: 'CBT',
  chapter: '10N',
  style: 'european',
  cycle: 'monthly',
  months: GRAIN_MONTHS,
  underlying: 'nearest',
  strikesEachSide: 10,
  premiumTick: '0.125',
  premiumLimit: true,
  reviewClass: 'grains',
  cutoff: '18:00',
  windowMinutes: 60,
  legPricing: 'strike-apart',
  lastTradingDays: {},
} satisfies Partial<Product>;

/** Chapter 10A's terms, which we take for every option on one future. */
export const OUTRIGHT = {
  ...PRODUCT_DEFAULTS,
  style: 'american',
  months: EVERY_MONTH,
  strikesEachSide: 0,
  premiumLimit: false,
} satisfies Partial<Product>;

/** A row's legs, with the two older fields that programs may read. */
export function withLegs(...legs: ProductLeg[]): Pick<Product, 'legs' | 'futures' | 'underlying'> {
  const underlying = legs[0]?.month === 'new-crop' ? 'new-crop' : 'nearest';
  return { legs, futures: legs.map(({ future }) => future), underlying };
}
