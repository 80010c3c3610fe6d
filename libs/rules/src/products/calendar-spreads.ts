import type { Product } from '../rulebook';
import { PRODUCT_DEFAULTS, withLegs } from './defaults';
import { CROPS, FUTURES } from './grains';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'] as const;
type MonthName = (typeof MONTHS)[number];

/** Its Globex and clearing codes, and its nearby and deferred months unless it is for any two that are consecutive. */
type Row = [symbol: string, code: string, nearby?: MonthName, deferred?: MonthName];

// prettier-ignore
const ROWS: Record<'ZC' | 'ZW' | 'KE' | 'ZS' | 'ZM' | 'ZL', Row[]> = {
  ZC: [
    ['CZC', 'PYC'], ['CZ7', '7CC', 'Mar', 'Jul'], ['CZ9', '3CC', 'Mar', 'Dec'], ['CZ6', 'CC6', 'Jul', 'Dec'],
    ['CZ8', '8CC', 'Dec', 'Jul'], ['12C', 'CCZ', 'Dec', 'Dec'],
  ],
  ZW: [
    ['CZW', 'WZC'], ['WC3', 'CW3', 'Mar', 'Jul'], ['WCM', 'CWM', 'Jul', 'Dec'], ['WC6', 'CW6', 'Dec', 'Jul'],
    ['12W', 'CWN', 'Jul', 'Jul'], ['CWZ', 'WCZ', 'Dec', 'Dec'],
  ],
  KE: [
    ['KZC', 'K7C'], ['CK3', 'KC3', 'Mar', 'Jul'], ['KCR', 'CKM', 'Jul', 'Dec'], ['KC6', 'CK6', 'Dec', 'Jul'],
    ['12K', 'CKN', 'Jul', 'Jul'], ['CKZ', 'KCZ', 'Dec', 'Dec'],
  ],
  ZS: [
    ['CZS', 'ZSC'], ['SZK', 'KSC', 'Jan', 'May'], ['SZH', 'KSH', 'Mar', 'Jul'], ['SZ0', 'SC0', 'Mar', 'Nov'],
    ['SC7', 'C7S', 'May', 'Nov'], ['SZ5', 'SC5', 'Jul', 'Nov'], ['SZ4', 'SC4', 'Aug', 'Nov'], ['SZ3', 'SC3', 'Nov', 'Mar'],
    ['SZ9', 'SX9', 'Nov', 'Jul'], ['SZ1', 'SC1', 'Jul', 'Jul'], ['12S', 'SCX', 'Nov', 'Nov'],
  ],
  ZM: [
    ['CZM', 'MYC'], ['MC6', 'SM6', 'Jul', 'Dec'], ['MC4', 'SM4', 'Aug', 'Dec'], ['MC5', 'SM5', 'Sep', 'Dec'],
    ['MC3', 'SM3', 'Dec', 'Jul'],
  ],
  ZL: [
    ['CZL', 'COY'], ['OC6', 'CO6', 'Jul', 'Dec'], ['NC4', 'OC4', 'Aug', 'Dec'], ['NC5', 'OC5', 'Sep', 'Dec'],
    ['NC3', 'OC3', 'Dec', 'Jul'],
  ],
};

/** The others' strikes step by a cent for consecutive months, and by five for the rest. */
const STRIKE_INTERVALS: Partial<Record<keyof typeof ROWS, string>> = { ZM: '0.5', ZL: '0.05' };

function spread(future: keyof typeof ROWS, [, code, nearby, deferred]: Row): Product {
  const { crop, premiumTick, reviewClass } =
    future === 'ZC' ? { ...PRODUCT_DEFAULTS, crop: 'Corn' } : CROPS[future];
  const numberOf = (month: MonthName) => MONTHS.indexOf(month) + 1;
  return {
    ...PRODUCT_DEFAULTS,
    name: `${crop} calendar spread, ${nearby ? `${nearby}-${deferred}` : 'consecutive months'}`,
    codes: [code],
    months: nearby ? [numberOf(nearby)] : FUTURES[future].months,
    ...withLegs({ future, month: 'nearest' }, { future, month: deferred ? numberOf(deferred) : 'following' }),
    strikeInterval: STRIKE_INTERVALS[future] ?? (nearby ? '5' : '1'),
    strikesEachSide: 0,
    premiumLimit: false,
    premiumTick,
    reviewClass,
  };
}

/** European, on the nearby month minus the deferred. Their legs are priced by 10N02.B. */
export const CALENDAR_SPREADS: Record<string, Product> = Object.fromEntries(
  (Object.keys(ROWS) as (keyof typeof ROWS)[]).flatMap((future) =>
    ROWS[future].map((row) => [row[0], spread(future, row)]),
  ),
);
