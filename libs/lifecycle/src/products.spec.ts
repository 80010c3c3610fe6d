import { CBOT, Refusal, termsOf } from '#libs/rules';
import { rulebookFrom } from '#libs/settings';
import { MEAL_IN_CENTS } from '#test/cme';
import { given } from '#test/given';
import {
  abandon,
  call,
  exercise,
  input,
  put,
  reschedule,
  review,
  settlement,
  trade,
  utc,
  withData,
} from '#test/inputs';
import { findingsOf } from '#test/invariants';
import { PUBLISHED_GRAIN_DAYS } from '#test/market-data';
import { alerts, dataOf, exercised, legs, refusals, timesOf } from '#test/results';
import { settingsOf } from '#libs/contracts';

const of = (product, expiry = '2018-12') => ({ product, expiry });
const at = (premium, sent) => withData({ premium }, sent);
const underlying = (product, expiry, rulebook = CBOT) =>
  termsOf(product, expiry, rulebook)
    .underlying.map(({ future, month }) => `${future} ${month}`)
    .join(' - ');

describe('the built-in grains', () => {
  it.each(PUBLISHED_GRAIN_DAYS)('%s %s ends on %s, as CME published', (product, expiry, lastTradingDay) => {
    expect(termsOf(product, expiry, CBOT)).toMatchObject({ lastTradingDay });
  });

  it.each([
    ['OZW', '2018-10', 'ZW 2018-12'],
    ['OZS', '2018-12', 'ZS 2019-01'],
    ['OZM', '2018-11', 'ZM 2018-12'],
    ['OZR', '2018-08', 'ZR 2018-09'],
    ['OZS-W', '2018-11-02', 'ZS 2019-01'],
    ['OSD', '2019-03', 'ZS 2019-11'],
    ['OWD', '2018-12', 'ZW 2019-07'],
    ['KWE', '2019-05', 'KE 2019-07'],
    ['CZS', '2018-07', 'ZS 2018-07 - ZS 2018-08'],
    ['CZC', '2018-12', 'ZC 2018-12 - ZC 2019-03'],
    ['SZ9', '2018-11', 'ZS 2018-11 - ZS 2019-07'],
    ['12W', '2018-07', 'ZW 2018-07 - ZW 2019-07'],
  ])('%s %s exercises into %s', (product, expiry, expected) => {
    expect(underlying(product, expiry)).toBe(expected);
  });

  it.each([
    ['OWD', '2019-01'],
    ['CZ6', '2018-12'],
    ['CZC', '2018-11'],
    ['OZW-W', '2018-11-23'],
  ])('%s %s is not listed', (product, expiry) =>
    expect(termsOf(product, expiry, CBOT)).toBeInstanceOf(Refusal),
  );

  it.each([
    ['OZW', 'ZW', '2018-12', '490', '499.75', '10', '975.00', '-1000.00'],
    ['OZM', 'ZM', '2018-12', '300', '305.8', '4.35', '1160.00', '-870.00'],
    ['OZL', 'ZL', '2018-12', '27.5', '27.65', '0.205', '180.00', '-246.00'],
    ['OZR', 'ZR', '2019-01', '1060', '1080.5', '19.25', '820.00', '-770.00'],
  ])('%s pays in its own unit', (product, future, month, strike, price, premium, variation, paid) => {
    const events = given(
      at(premium, trade(2, call(strike, of(product)))),
      settlement(future, price, '13:30', { month }),
    ).atMidnight();
    expect(legs(events)[0]).toBe(`A buy 2 ${future} at ${strike} for ${variation}`);
    expect(dataOf(events, 'premium.determined')[0]).toMatchObject({ member: 'A', amount: paid });
    expect([alerts(events), refusals(events)]).toEqual([[], []]);
  });

  it('10N02.B: a calendar spread gives the nearby at its settlement, and the deferred at that less the strike', () => {
    const events = given(
      at('1', trade(3, call(-13, of('CZC')))),
      at('1', trade(4, put(-12, of('CZC')), 'B')),
      settlement('ZC', '370.5', '13:30', { month: '2019-03' }),
      settlement('ZC', '359'),
    ).atMidnight();
    const own = dataOf(events, 'futures-leg.created').filter(({ member }) => member === 'A');
    expect(own).toMatchObject([
      { side: 'buy', month: '2018-12', price: '359', variation: '0.00' },
      { side: 'sell', month: '2019-03', price: '372', variation: '225.00' },
    ]);
    expect(exercised(events)).toEqual({ A: 3, B: 0 });
    expect(findingsOf(events.map((event) => JSON.stringify(event)))).toEqual([]);
  });
});

describe("588.G, in the product's unit", () => {
  const reviewed = (series, premium, fairValue, config = {}) => {
    const sent = at(premium, trade(10, series));
    const events = given(sent, review(sent, 'buy', fairValue, '0.5', '09:05')).until('10:00', { config });
    return dataOf(events, 'trade.reviewed')[0];
  };

  it('lets a meal trade stand that is 35 cents a ton from its fair value, and adjusts one that is $20 away', () => {
    expect(reviewed(call(300, of('OZM')), '4.35', '4').outcome).toBe('stands');
    expect(reviewed(call(300, of('OZM')), '24', '4').outcome).toBe('adjusted');
  });

  it("gives a house's own meal in cents the same verdicts", () => {
    const config = MEAL_IN_CENTS;
    expect(reviewed(call(30000, of('OZM')), '435', '400', config).outcome).toBe('stands');
    expect(reviewed(call(30000, of('OZM')), '2400', '400', config).outcome).toBe('adjusted');
    // A built-in option on that future would be a hundred times out.
    expect(Object.keys(rulebookFrom(config).products)).not.toContain('OZM-W');
  });

  it("reads oil's table, which is in dollars a pound, as cents", () => {
    expect(reviewed(call(28, of('OZL')), '0.65', '0.62').outcome).toBe('stands');
    expect(reviewed(call(28, of('OZL')), '2.62', '0.62').outcome).toBe('adjusted');
  });
});

describe("a house's own symbol", () => {
  it('takes nothing from the built-in row', () => {
    const config = {
      products: { OZW: { name: 'Ours', futures: ['ZW'], strikeInterval: '10', strikesEachSide: 0 } },
    };
    const series = call(490, of('OZW'));
    const events = given(
      trade(1, series, 'A', 'Z', '2018-11-20 09:00'),
      exercise(1, series, 'A', '2018-11-20 10:00'),
      trade(1, call(495, of('OZW'))),
      trade(1, call(490, of('OZW', '2019-01'))),
    ).until('12:00', { config });
    expect(dataOf(events, 'expiry.opened')).toMatchObject([{ style: 'european' }]);
    expect(refusals(events)).toHaveLength(3);
  });

  it('can name its month of new crop, or its legs', () => {
    const row = { name: 'Ours', strikesEachSide: 0, strikeInterval: '5', style: 'american' };
    const rulebook = rulebookFrom({
      products: {
        NEW: { ...row, futures: ['ZW'], underlying: 'new-crop', newCropMonth: 7 },
        TWO: {
          ...row,
          style: 'european',
          legs: [
            { future: 'KE', month: 'nearest' },
            { future: 'ZW', month: 'following' },
          ],
        },
      },
    });
    expect(underlying('NEW', '2019-03', rulebook)).toBe('ZW 2019-07');
    expect(underlying('TWO', '2019-03', rulebook)).toBe('KE 2019-03 - ZW 2019-05');
  });
});

describe('a dated cutoff', () => {
  const P = put(520, of('OZW'));
  const from = (date) => ({ tables: { cutoffs: { OZW: [{ from: date, cutoff: '17:30' }] } } });
  const adopted = (time) =>
    input('settings.adopted', settingsOf(2, rulebookFrom(from('2018-11-01')), 'spec'), time);
  const night = (...more) =>
    given(trade(5, P), settlement('ZW', '499.75'), abandon(2, P, 'A', '17:45'), more);

  it.each([
    ['2018-11-23', '17:30', 5],
    ['2018-11-26', '18:00', 3],
  ])("from %s makes that night's %s", (date, cutoff, contracts) => {
    const events = night().atMidnight({ config: from(date) });
    expect(timesOf(events, 'expiry.cutoff-reached')).toEqual([utc(cutoff)]);
    expect(exercised(events)).toEqual({ A: contracts });
  });

  it.each([
    ['moves a subject that is open', [adopted('12:00')], '17:30'],
    ['does not move into the past', [adopted('17:40')], '18:00'],
    [
      "leaves a designee's own",
      [reschedule({ product: 'OZW', cutoffAt: '18:15', finalAt: '19:15' }, '11:00'), adopted('12:00')],
      '18:15',
    ],
  ])('%s', (_, more, cutoff) => {
    const events = night(more).atMidnight();
    expect(timesOf(events, 'expiry.cutoff-reached')).toEqual([utc(cutoff)]);
    expect(
      findingsOf(events.filter(({ sequence }) => sequence).map((event) => JSON.stringify(event))),
    ).toEqual([]);
  });
});
