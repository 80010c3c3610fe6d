import { EXPIRY_DAYS, PUBLISHED_LAST_TRADING_DAYS } from '#test/market-data';
import { CBOT } from './cbot';
import { termsOf } from './terms';

describe('10N01.I, 10A01.I: the last trading day', () => {
  it.each(PUBLISHED_LAST_TRADING_DAYS)('of %s %s is %s, as CME published it', (product, expiry, day) => {
    expect(termsOf(product, expiry, CBOT).lastTradingDay).toBe(day);
  });

  it.each(EXPIRY_DAYS)('of ZCW %s is %s', (expiry, day) => {
    expect(termsOf('ZCW', expiry, CBOT).lastTradingDay).toBe(day);
  });

  it('may precede the last business day by exactly two', () => {
    // Friday 24, Monday 27, Tuesday 28.
    expect(termsOf('ZCW', '2023-03', CBOT).lastTradingDay).toBe('2023-02-24');
  });

  it('does not count a holiday as one of the two', () => {
    // Friday 27, Memorial Day, Tuesday 31.
    expect(termsOf('OZC', '2022-06', CBOT).lastTradingDay).toBe('2022-05-20');
  });

  it('is the business day before a Friday that is closed', () => {
    expect(termsOf('ZCW', '2011-05', CBOT).lastTradingDay).toBe('2011-04-21');
    const calendar = { closed: ['2018-11-23'], open: [] };
    expect(termsOf('ZCW', '2018-12', { ...CBOT, calendar }).lastTradingDay).toBe('2018-11-21');
  });
});

describe('10N01.A, 10N01.B: Wheat-Corn', () => {
  it('is wheat minus corn of its own month', () => {
    expect(termsOf('ZCW', '2018-12', CBOT).underlying).toEqual([
      { future: 'ZW', month: '2018-12' },
      { future: 'ZC', month: '2018-12' },
    ]);
  });

  it.each(['2018-11', '2018-12-21', '2018-13', 'Z18'])('has no expiry %s', (expiry) => {
    expect(termsOf('ZCW', expiry, CBOT).code).toBe('unknown-expiry');
  });

  it.each(['ZS', 'zcw', 'constructor', '__proto__'])('is not %s', (product) => {
    expect(termsOf(product, '2018-12', CBOT).code).toBe('unknown-product');
  });
});
