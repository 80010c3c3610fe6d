import { DEFAULT_CONTROLS } from './control-settings';
import { CALENDAR_SPREADS } from './products/calendar-spreads';
import { OUTRIGHT, PRODUCT_DEFAULTS } from './products/defaults';
import { FUTURES, OPTIONS } from './products/grains';
import type { Product, Rulebook } from './rulebook';
import { NO_BUST_RANGES } from './tables/no-bust-ranges';
import { POSITION_LIMITS } from './tables/position-limits';
import { PRICE_LIMITS } from './tables/price-limits';

const CORN_OPTION = {
  ...OUTRIGHT,
  chapter: '10A',
  futures: ['ZC'],
  strikeInterval: '1',
} satisfies Partial<Product>;

export const CBOT: Rulebook = {
  futures: FUTURES,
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
    ...OPTIONS,
    ...CALENDAR_SPREADS,
  },
  calendar: { closed: [], open: [] },
  designees: ['president'],
  tables: { positionLimits: POSITION_LIMITS, priceLimits: PRICE_LIMITS, noBustRanges: NO_BUST_RANGES },
  controls: DEFAULT_CONTROLS,
  fixml: { strikeUnit: 'cents', origins: { 1: 'customer', 2: 'house' } },
};
