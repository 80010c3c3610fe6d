import { given } from '#test/given';
import {
  adjust,
  bust,
  call,
  optionSettlement,
  put,
  review,
  settled,
  trade,
  utc,
  withData,
} from '#test/inputs';
import { alerts, dataOf, exercised, premiums, refusals, timesOf } from '#test/results';

const P = put(150);
const priced = (premium, time, series = P) => withData({ premium }, trade(10, series, 'A', 'Z', time));
const cabinet = (dollars, time) =>
  withData({ premium: undefined, cabinet: dollars }, trade(10, P, 'A', 'Z', time));
const [MONDAY, TUESDAY] = ['2018-11-19 09:00', '2018-11-20 09:00'];

describe('10N06, 10A06: premium', () => {
  it("is each account's net for the day, cabinet trades included", () => {
    const events = given(priced('11.125', MONDAY), cabinet(3, MONDAY), trade(4, P, 'B', 'A', MONDAY)).until(
      '12:00',
    );
    // 11.125 cents is $556.25 a contract.
    expect(premiums(events)).toEqual([
      '2018-11-19 A -3367.50',
      '2018-11-19 B -2225.00',
      '2018-11-19 Z 5592.50',
    ]);
    expect(timesOf(events, 'premium.determined')[0]).toBe(utc('2018-11-19 23:59:59.999'));
  });

  it('is repaid on the day of a bust or adjustment, at the price then standing', () => {
    const dear = priced('12', MONDAY);
    const events = given(dear, adjust(dear, '11', TUESDAY), bust(dear, '2018-11-21 09:00')).until('12:00');
    expect(premiums(events).filter((line) => line.includes(' A '))).toEqual([
      '2018-11-19 A -6000.00',
      '2018-11-20 A 500.00',
      '2018-11-21 A 5500.00',
    ]);
  });

  it("of a weekend's trade falls on the next business day", () => {
    const events = given(priced('1', '2018-11-18 19:30'), priced('1', MONDAY)).until('12:00');
    expect(premiums(events)).toEqual(['2018-11-19 A -1000.00', '2018-11-19 Z 1000.00']);
  });

  it('of the last day is settled with the expiry, the window included', () => {
    const events = given(priced('1', '09:00'), priced('2', '18:30'), settled()).atMidnight();
    expect(premiums(events)).toEqual(['2018-11-23 A -1500.00', '2018-11-23 Z 1500.00']);
    expect(events.at(-1).type).toBe('expiry.completed');
  });
});

describe('10N05: premium limits', () => {
  // Wheat's 30 cents and corn's 20, from Appendix 9B-3.
  const day = (premium, time, config = {}) =>
    given(
      optionSettlement(P, '60', '-0.9', '2018-11-19 14:00'),
      optionSettlement(P, '60', '-0.9', '2018-11-21 14:00'),
      priced(premium, time),
      settled(),
    ).atMidnight({ config });

  it.each([
    ['110', []],
    ['110.125', ['premium-limit']],
    ['10', []],
    ['9.875', ['premium-limit']],
  ])('around a settlement of 60 answer a trade at %s with %j, and book it', (premium, expected) => {
    const events = day(premium, TUESDAY);
    expect([alerts(events), exercised(events)]).toEqual([expected, { A: 10 }]);
  });

  it("do not apply on the last day, or without the previous day's settlement", () => {
    expect([alerts(day('200', '09:00')), alerts(day('200', '2018-11-21 09:00'))]).toEqual([[], []]);
  });

  it('follow a dated row from its day', () => {
    const wider = (from) => ({ tables: { priceLimits: { ZC: [{ from, dailyLimit: '25' }] } } });
    expect(alerts(day('115', TUESDAY, wider('2018-11-20')))).toEqual([]);
    expect(alerts(day('115', TUESDAY, wider('2018-11-21')))).toEqual(['premium-limit']);
  });

  it('do not exist for corn options (10A05)', () => {
    const corn = call(340, { product: 'OZC', expiry: '2018-12' });
    expect(
      alerts(given(optionSettlement(corn, '20', '0.9', MONDAY), priced('200', TUESDAY, corn)).until('12:00')),
    ).toEqual([]);
  });
});

describe('588.G: a review', () => {
  // The figures of the notice's first example, on a corn option.
  const series = call(620, { product: 'OZC', expiry: '2010-09' });
  const reviewed = (sent) =>
    given(sent, review(sent, 'buy', '0.375', '0.03', '2010-07-20 09:00')).until('2010-07-21 00:00');

  it('adjusts by delta from 2010-07-19, and the difference flows into the premium', () => {
    const events = reviewed(priced('1.75', '2010-07-19 09:00', series));
    expect(dataOf(events, 'trade.reviewed')).toMatchObject([
      { method: 'delta', bid: '0', ask: '0.875', level: '1.125', outcome: 'adjusted', price: '1.125' },
    ]);
    expect(premiums(events).slice(2)).toEqual(['2010-07-20 A 312.50', '2010-07-20 Z -312.50']);
  });

  it('uses the static method for a trade dated before that, whenever it arrived', () => {
    const events = reviewed(
      withData({ tradedAt: utc('2010-07-16 13:00') }, priced('1.75', '2010-07-19 09:00', series)),
    );
    expect(dataOf(events, 'trade.reviewed')).toMatchObject([
      { method: 'static', level: '1.75', outcome: 'stands' },
    ]);
    expect(premiums(events)).toHaveLength(2);
  });

  it('needs a designee and a trade that stands', () => {
    const sent = priced('5', MONDAY);
    const ask = (by, of = sent) => review(of, 'buy', '1', '0.1', '2018-11-21 09:00', by);
    const events = given(
      sent,
      bust(sent, TUESDAY),
      ask('A'),
      ask('president'),
      ask('president', { id: 'none' }),
    ).until('12:00');
    expect(refusals(events)).toEqual(['not-a-designee', 'already-busted', 'unknown-trade']);
  });
});
