import { decimal, formatPrice } from '../price';
import type { DatedTable } from './dated';

export const SESSIONS = ['overnight', 'day', 'spread'] as const;
export type Session = (typeof SESSIONS)[number];

/** One product in Appendix 9B-3. A field is absent where the appendix says N/A or has no such column. */
export interface PriceLimitsRow {
  readonly name: string;
  readonly unit: string;
  readonly tick: string;
  /** Called the "no adjust range" in the appendix's second table. */
  readonly noBustRange?: string | undefined;
  readonly noBustTicks?: number | undefined;
  /** Ticks from the reference price or, for an option, beyond the bid and offer. */
  readonly adjustment?: { readonly ticks: number; readonly from: 'reference' | 'market' } | undefined;
  /** `overnight` runs to 9:45 a.m., and `day` from then. The first table has one limit for all. */
  readonly dynamicLimits: Readonly<Partial<Record<Session, string>>>;
  readonly dailyLimit?: string | undefined;
  /** Percentages. They are set from an index level that the appendix does not give. */
  readonly circuitBreakers?: readonly number[] | undefined;
  /** Where the scan is damaged: what it shows, and what the reading rests on. */
  readonly scan?: string | undefined;
}

/** CBOT filed the appendix on 2007-10-10, to take effect a day later. */
const FROM = '2007-10-11';

const NA = undefined;
type Cell = string | undefined;
type NoBust = readonly [range: string, ticks: number] | undefined;

function row(
  name: string,
  unit: string,
  tick: string,
  noBust: NoBust,
  rest: Omit<PriceLimitsRow, 'name' | 'unit' | 'tick'>,
) {
  return [{ from: FROM, name, unit, tick, noBustRange: noBust?.[0], noBustTicks: noBust?.[1], ...rest }];
}

function financial(name: string, unit: string, tick: string, noBust: NoBust, dynamic: Cell, more = {}) {
  return row(name, unit, tick, noBust, {
    dynamicLimits: { overnight: dynamic, day: dynamic, spread: dynamic },
    ...more,
  });
}

/** An option has no `noBust`, and is adjusted to one tick beyond the market. */
function commodity(
  name: string,
  unit: string,
  tick: string,
  noBust: NoBust,
  adjustmentTicks: number,
  [overnight, day, spread]: readonly Cell[],
  dailyLimit: Cell,
  more = {},
) {
  const adjustment = { ticks: adjustmentTicks, from: noBust ? 'reference' : 'market' } as const;
  return row(name, unit, tick, noBust, {
    adjustment,
    dynamicLimits: { overnight, day, spread },
    dailyLimit,
    ...more,
  });
}

/** A fraction of a point, as an exact decimal: the denominators are powers of two. */
const of = (parts: string, whole: 32 | 64) => formatPrice(decimal(parts).div(whole));

const BREAKERS = { circuitBreakers: [10, 20, 30] };
const DJIA = { ...BREAKERS, scan: 'the name is unreadable; DJIA is inferred from the Dow rows beside it' };
const thrice = (limit: string) => [limit, limit, limit];

// prettier-ignore
export const PRICE_LIMITS: DatedTable<PriceLimitsRow> = {
  ZB:  financial('U.S. T-Bond',                       'points',       of('1', 32),    ['3', 96],          of('30', 32)),
  OZB: financial('U.S. T-Bond options',               'points',       of('1', 64),    NA,                 of('20', 64)),
  ZN:  financial('10-year T-Note',                    'points',       of('0.5', 32),  ['3', 192],         of('15', 32)),
  OZN: financial('10-year T-Note options',            'points',       of('1', 64),    NA,                 of('20', 64)),
  ZF:  financial('5-year T-Note',                     'points',       of('0.5', 32),  ['3', 192],         of('15', 32)),
  OZF: financial('5-year T-Note options',             'points',       of('1', 64),    NA,                 of('20', 64)),
  ZT:  financial('2-year T-Note',                     'points',       of('0.25', 32), ['3', 384],         of('7.5', 32)),
  OZT: financial('2-year T-Note options',             'points',       of('0.5', 64),  NA,                 of('10', 64)),
  ZQ:  financial('30-day Fed Funds',                  'basis points', '0.5',          ['10', 20],         '10'),
  OZQ: financial('30-day Fed Funds options',          'basis points', '0.25',         NA,                 '5'),
  BUS: financial('Binary Fed Funds options',          'points',       '1',            NA,                 NA),
  QS:  financial('30-year swaps',                     'points',       of('0.5', 32),  [of('10', 32), 20], of('10', 32)),
  SR:  financial('10-year swaps',                     'points',       of('0.5', 32),  [of('10', 32), 20], of('10', 32)),
  OSR: financial('10-year swap options',              'points',       of('1', 64),    NA,                 of('20', 64)),
  SA:  financial('5-year swaps',                      'points',       of('0.5', 32),  [of('10', 32), 20], of('10', 32)),
  OSA: financial('5-year swap options',               'points',       of('1', 64),    NA,                 of('20', 64)),
  CX:  financial('Credit default swap index',         'points',       '0.01',         ['1', 100],         '1'),
  ER:  financial('Dow AIG-ER commodity index',        'points',       '0.1',          ['4', 40],          '4'),
  ZD:  financial('DJIA ($10)',                        'points',       '1',            ['250', 250],       '40', { ...DJIA, scan: `${DJIA.scan}; the tick shows as "l Point", and 250 ticks to 250 points makes it 1` }),
  OZD: financial('DJIA options',                      'points',       '0.5',          NA,                 '20', DJIA),
  YM:  financial('Mini-sized Dow ($5)',               'points',       '1',            ['250', 250],       '40', BREAKERS),
  OYM: financial('Mini-sized Dow options',            'points',       '1',            NA,                 '40', BREAKERS),
  DD:  financial('DJIA ($25)',                        'points',       '1',            ['250', 250],       '40', DJIA),
  RE:  financial('Dow Jones U.S. real estate index',  'points',       '0.1',          ['4', 40],          '4', BREAKERS),
  YE:  financial('Mini-sized Eurodollar',             'basis points', '0.5',          ['5', 10],          '5'),
  OZG: financial('100 oz. gold options',              'dollars',      '0.1',          NA,                 '2'),
  OZI: financial('5,000 oz. silver options',          'cents',        '0.1',          NA,                 '4'),

  ZG:  commodity('100 oz. gold',            'dollars', '0.1',   ['4', 40],   40, ['4', NA, '4'],        NA),
  YG:  commodity('Mini-sized gold',         'dollars', '0.1',   ['4', 40],   40, ['4', NA, '4'],        NA),
  ZI:  commodity('5,000 oz. silver',        'cents',   '0.1',   ['8', 80],   80, ['8', NA, '8'],        NA),
  YI:  commodity('Mini-sized silver',       'cents',   '0.1',   ['8', 80],   80, ['8', NA, '8'],        NA),
  ZE:  commodity('Ethanol',                 'cents',   '0.1',   ['8', 80],   40, ['16', '12', '6'],     '30'),
  OZE: commodity('Ethanol options',         'cents',   '0.1',   NA,          1,  thrice('20'),          '30'),
  ZC:  commodity('Corn',                    'cents',   '0.25',  ['10', 40],  20, ['10', '5', '2.5'],    '20'),
  OZC: commodity('Corn options',            'cents',   '0.125', NA,          1,  thrice('2.5'),         '20'),
  XC:  commodity('Mini-sized corn',         'cents',   '0.125', ['10', 80],  80, ['10', NA, '2.5'],     '20', { scan: 'the name shows as "Com"' }),
  ZW:  commodity('Wheat',                   'cents',   '0.25',  ['10', 40],  20, ['10', '5', '2.5'],    '30'),
  OZW: commodity('Wheat options',           'cents',   '0.125', NA,          1,  thrice('2.5'),         '30', { scan: 'the adjustment shows as "l tick"; every other option has 1' }),
  XW:  commodity('Mini-sized wheat',        'cents',   '0.125', ['10', 80],  80, ['10', NA, '2.5'],     '30'),
  ZO:  commodity('Oats',                    'cents',   '0.25',  ['10', 40],  40, thrice('10'),          '20', { scan: 'the end of a heading runs into the day limit' }),
  OZO: commodity('Oat options',             'cents',   '0.125', NA,          1,  thrice('2.5'),         '20'),
  ZR:  commodity('Rough rice',              'cents',   '0.5',   ['20', 40],  40, thrice('20'),          '50'),
  OZR: commodity('Rough rice options',      'cents',   '0.25',  NA,          1,  thrice('5'),           '50'),
  ZK:  commodity('South American soybeans', 'cents',   '0.25',  ['20', 80],  40, ['20', '10', '5'],     '50'),
  ZS:  commodity('Soybeans',                'cents',   '0.25',  ['10', 40],  20, ['20', '10', '5'],     '50'),
  OZS: commodity('Soybean options',         'cents',   '0.125', NA,          1,  thrice('5'),           '50'),
  XB:  commodity('Mini-sized soybeans',     'cents',   '0.125', ['10', 80],  80, ['10', NA, '5'],       '50', { scan: 'the symbol shows as two Cyrillic letters that look like XB' }),
  ZM:  commodity('Soybean meal',            'dollars', '0.1',   ['8', 80],   40, ['8', '4', '2'],       '20', { scan: 'the symbol has a speck over its Z; its options are OZM' }),
  OZM: commodity('Soybean meal options',    'dollars', '0.05',  NA,          1,  thrice('2'),           '20'),
  ZL:  commodity('Soybean oil',             'cents',   '0.01',  ['0.8', 80], 40, ['0.8', '0.4', '0.2'], '2'),
  OZL: commodity('Soybean oil options',     'cents',   '0.005', NA,          1,  thrice('0.2'),         '2'),
};
