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

describe('10A01.A: the underlying of a corn option', () => {
  it.each([
    ['OZC', '2011-03', '2011-03'],
    ['OZC', '2011-02', '2011-03'],
    ['OZC', '2018-10', '2018-12'],
    ['OZC', '2019-01', '2019-03'],
    // The standard December 2018 option ended on 2018-11-23.
    ['OZC-W', '2018-11-21', '2018-12'],
    ['OZC-W', '2018-11-26', '2019-03'],
    // The standard September 2018 option ended on 2018-08-24.
    ['OCD', '2018-09', '2018-12'],
    ['OCD', '2018-10', '2019-12'],
    ['OCD', '2019-01', '2019-12'],
    ['OCD-W', '2018-08-17', '2018-12'],
    ['OCD-W', '2018-08-31', '2019-12'],
  ])('%s %s is ZC %s', (product, expiry, month) => {
    expect(termsOf(product, expiry, CBOT).underlying).toEqual([{ future: 'ZC', month }]);
  });
});

describe('10A01.I.2, 10A01.I.4: weekly options', () => {
  it.each(['2018-11-26', '2018-11-27', '2018-11-28', '2018-11-29', '2018-11-30'])('may end on %s', (day) => {
    expect(termsOf('OZC-W', day, CBOT).lastTradingDay).toBe(day);
  });

  it('of the new crop end the day before a Friday holiday', () => {
    expect(termsOf('OCD-W', '2018-03-30', CBOT).lastTradingDay).toBe('2018-03-29');
  });

  it.each([
    ['OZC-W', '2018-11-22', 'not a business day (10A01.I.2)'],
    ['OZC-W', '2018-11-24', 'not a business day'],
    ['OZC-W', '2018-11-23', 'the standard 2018-12 option expires then'],
    ['OZC-W', '2011-04-21', 'the standard 2011-05 option expires then'],
    ['OZC-W', '2018-11', 'written YYYY-MM-DD'],
    ['OCD-W', '2018-11-29', 'not a Friday (10A01.I.4)'],
    ['OCD-W', '2018-08-24', 'the standard 2018-09 option expires then'],
    ['CW2010', '2010-09', 'listed from 2010-12'],
  ])('do not include %s %s', (product, expiry, reason) => {
    expect(termsOf(product, expiry, CBOT)).toMatchObject({
      code: 'unknown-expiry',
      message: expect.stringContaining(reason),
    });
  });
});
