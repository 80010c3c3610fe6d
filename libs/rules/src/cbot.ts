import type { Future, Product, Rulebook } from './rulebook';

const GRAIN_MONTHS = [3, 5, 7, 9, 12];
const EVERY_MONTH = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

/** 5,000 bushels, in quarter cents. */
const GRAIN: Future = { months: GRAIN_MONTHS, tick: '0.25', dollarsPerCent: '50' };

/** What a product has unless its row says otherwise. */
export const PRODUCT_DEFAULTS = {
  chapter: '10N',
  style: 'european',
  cycle: 'monthly',
  months: GRAIN_MONTHS,
  underlying: 'nearest',
  premiumTick: '0.125',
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
} satisfies Partial<Product>;

export const CBOT: Rulebook = {
  futures: { ZW: GRAIN, ZC: GRAIN },
  products: {
    ZCW: { ...PRODUCT_DEFAULTS, name: 'Wheat-Corn spread', futures: ['ZW', 'ZC'], strikeInterval: '5' },
    CW2010: {
      ...PRODUCT_DEFAULTS,
      name: 'Corn-Wheat spread, as first certified',
      futures: ['ZC', 'ZW'],
      strikeInterval: '1',
      from: '2010-12',
    },
    OZC: { ...CORN_OPTION, name: 'Corn, standard and serial' },
    'OZC-W': { ...CORN_OPTION, name: 'Corn weekly', cycle: 'weekdays' },
    OCD: { ...CORN_OPTION, name: 'Short-dated new crop corn', underlying: 'new-crop' },
    'OCD-W': { ...CORN_OPTION, name: 'New crop corn weekly', cycle: 'fridays', underlying: 'new-crop' },
  },
  calendar: { closed: [], open: [] },
  designees: ['president'],
};
