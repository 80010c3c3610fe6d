import { DEFAULT_CONTROLS } from './control-settings';
import type { Future, Product, Rulebook } from './rulebook';
import { NO_BUST_RANGES } from './tables/no-bust-ranges';
import { POSITION_LIMITS } from './tables/position-limits';
import { PRICE_LIMITS } from './tables/price-limits';

const GRAIN_MONTHS = [3, 5, 7, 9, 12];
const EVERY_MONTH = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

/** 5,000 bushels, in quarter cents. No price in the plausible range is a hundred times another. */
const GRAIN: Future = {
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

const CORN_OPTION = {
  ...PRODUCT_DEFAULTS,
  chapter: '10A',
  style: 'american',
  futures: ['ZC'],
  months: EVERY_MONTH,
  strikeInterval: '1',
  strikesEachSide: 0,
  premiumLimit: false,
} satisfies Partial<Product>;

export const CBOT: Rulebook = {
  futures: { ZW: { ...GRAIN, codes: ['W'] }, ZC: { ...GRAIN, codes: ['C'] } },
  products: {
    ZCW: {
      ...PRODUCT_DEFAULTS,
      name: 'Wheat-Corn spread',
      codes: ['XCW'],
      futures: ['ZW', 'ZC'],
      strikeInterval: '5',
    },
    CW2010: {
      ...PRODUCT_DEFAULTS,
      name: 'Corn-Wheat spread, as first certified',
      futures: ['ZC', 'ZW'],
      strikeInterval: '1',
      from: '2010-12',
    },
    OZC: { ...CORN_OPTION, name: 'Corn, standard and serial', codes: ['C', 'PY'] },
    'OZC-W': {
      ...CORN_OPTION,
      name: 'Corn weekly',
      cycle: 'weekdays',
      weekCodes: { PY: 'friday', ZC: 'friday' },
    },
    OCD: { ...CORN_OPTION, name: 'Short-dated new crop corn', codes: ['CDF'], underlying: 'new-crop' },
    'OCD-W': { ...CORN_OPTION, name: 'New crop corn weekly', cycle: 'fridays', underlying: 'new-crop' },
  },
  calendar: { closed: [], open: [] },
  designees: ['president'],
  tables: { positionLimits: POSITION_LIMITS, priceLimits: PRICE_LIMITS, noBustRanges: NO_BUST_RANGES },
  controls: DEFAULT_CONTROLS,
  fixml: { strikeUnit: 'cents', origins: { 1: 'customer', 2: 'house' } },
};
