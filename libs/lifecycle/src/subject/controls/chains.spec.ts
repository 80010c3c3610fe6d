import { expiringChain } from '#test/chains';
import { given } from '#test/given';
import * as make from '#test/inputs';
import { alerts, dataOf, exercised, ofType, timesOf } from '#test/results';

const { call, optionSettlement, put, release, settled, settlement, trade, utc } = make;
const CORN = { product: 'OZC', expiry: '2018-12' };
const corn = (price, time = '13:30') => settlement('ZC', price, time);
const premium = (series, price, time = '15:00') => optionSettlement(series, price, undefined, time);
const chain = (time = '15:00') => expiringChain(CORN, '359', [345, 350, 355, 360, 365], time);
const night = (...inputs) => given(trade(10, put(360, CORN)), ...inputs).atMidnight();
const completed = (events) => timesOf(events, 'expiry.completed');
const isHeld = (...inputs) => completed(night(...inputs)).length === 0;

describe("an expiring option's settlements", () => {
  it.each([
    ['358', 0],
    ['358.75', 0],
    ['359', 1],
    ['357', 1],
  ])(
    "as CME published them on 2017-01-06, hold a price that is a cent from corn's 358: %s",
    (price, held) => {
      const WEEKLY = { product: 'OZC-W', expiry: '2017-01-06' };
      const real = [
        [call(345, WEEKLY), '13.125'],
        [call(350, WEEKLY), '8.125'],
        [call(355, WEEKLY), '3.125'],
        [put(360, WEEKLY), '2.125'],
        [call(360, WEEKLY), '0.125'],
        [put(355, WEEKLY), '0.125'],
      ].map(([series, settled]) => premium(series, settled, '2017-01-06 15:00'));
      const events = given(real, settlement('ZC', price, '2017-01-06 14:00', { month: '2017-03' })).until(
        '2017-01-06 23:00',
      );
      expect(completed(events)).toHaveLength(1 - held);
    },
  );

  it.each([
    ['before the price', '13:00', '13:30'],
    ['after it', '15:00', '15:01'],
    ['after the cutoff', '18:59:59', '19:00'],
  ])('hold it if they come %s, with the stake at the price that they imply', (_, time, raisedAt) => {
    const events = night(corn('395'), chain(time));
    expect([ofType(events, 'alert.raised')[0], completed(events)]).toMatchObject([
      {
        time: utc(raisedAt),
        data: {
          code: 'settlement-doubtful',
          message:
            'OZC/2018-12 is held: ZC 2018-12 settles at 395 for 2018-11-23, but 7 option settlements put it at 359',
          dollars: '500.00',
        },
      },
      [],
    ]);
  });

  it('let the night go on when the right price comes, or the right premiums', () => {
    expect(exercised(night(corn('361'), chain(), corn('359', '20:00')))).toEqual({ A: 10 });
    const right = expiringChain(CORN, '361', [345, 350, 355, 360, 365], '20:00');
    expect(completed(night(corn('361'), chain(), right))).toEqual([utc('20:01')]);
  });

  it('let the right price replace a first one that was far out, but not follow the day before that far', () => {
    const mended = [corn('539'), corn('359', '16:00')];
    expect([isHeld(mended), isHeld(mended, chain())]).toEqual([true, false]);
    expect(isHeld(corn('539', '2018-11-21 13:30'), corn('359'), chain())).toBe(true);
  });

  it.each([
    ['stale', premium(call(340, CORN), '21.875', '14:59:30')],
    ['at cabinet', premium(call(340, CORN), '0.02', '14:59:30')],
    ['stale and out of the money', premium(call(370, CORN), '1.5', '14:59:30')],
  ])('outvote one that is %s, with no alert though it comes first', (_, odd) => {
    const events = night(corn('359'), odd, chain());
    expect([alerts(events), completed(events)]).toEqual([[], [utc('19:00')]]);
    expect(isHeld(corn('361.75'), odd, chain())).toBe(true);
  });

  it('end the hold of a stale one that came long before the rest', () => {
    const events = night(corn('359'), premium(call(340, CORN), '21.875', '14:00'), chain());
    expect([timesOf(events, 'hold.ended'), completed(events)]).toEqual([[utc('15:01')], [utc('19:00')]]);
  });

  const ticks = [call(360, CORN), call(365, CORN), put(355, CORN)].map((series) => premium(series, '0.125'));

  it('give only bounds if none is in the money', () => {
    const prices = ['354', '354.25', '360.75', '361'];
    expect(prices.map((price) => isHeld(corn(price), ticks))).toEqual([true, false, false, true]);
    expect(dataOf(night(corn('369'), ticks), 'alert.raised')[0].message).toMatch(/at 360 or below$/);
  });

  it('are believed if one alone is in the money, unless the ticks rule out what it says', () => {
    expect(isHeld(corn('357'), ticks, premium(call(350, CORN), '9.125'))).toBe(true);
    expect(isHeld(corn('359'), ticks, premium(call(350, CORN), '11.875'))).toBe(false);
  });

  it("give a spread's difference", () => {
    const book = [trade(100, put(150)), expiringChain(make.DECEMBER, '140.75', [135, 150], '15:00')];
    const [right, wrong] = ['359', '361.75'].map((corn) => given(book, settled({ corn })).atMidnight());
    expect([alerts(right), dataOf(wrong, 'alert.raised')[0]]).toMatchObject([
      [],
      { message: expect.stringMatching(/put the spread at 140.75$/), dollars: '13750.00' },
    ]);
  });

  it.each([
    ['ZL', '27.9', '27.98', '27.99', 27, '0.005'],
    ['ZM', '301.6', '302', '302.1', 300, '0.05'],
  ])('allow %s less than $50 a contract', (future, price, near, far, strike, tick) => {
    const own = expiringChain({ product: `O${future}`, expiry: '2018-12' }, price, [strike], '15:00', tick);
    const runs = (published) => completed(given(own, settlement(future, published)).atMidnight()).length;
    expect([runs(near), runs(far)]).toEqual([1, 0]);
  });

  it('are overruled by a release for that price alone, whatever more of them come', () => {
    const released = [corn('369'), ticks, release('settlement-doubtful', '16:00', CORN), chain('17:00')];
    expect([isHeld(released), isHeld(released, corn('370', '17:30'))]).toEqual([false, true]);
  });

  it('hold a price that was released before they came', () => {
    const moved = [corn('361.75', '2018-11-21 13:30'), corn('259')];
    const events = night(moved, release('settlement-doubtful', '14:00', CORN), chain());
    expect([dataOf(events, 'alert.raised').at(-1).dollars, completed(events)]).toEqual(['50000.00', []]);
  });

  it('are not heeded from another day, before edition 3, or when turned off', () => {
    expect(isHeld(corn('395'), chain('2018-11-21 15:00'))).toBe(false);
    for (const options of [{ edition: 2 }, { config: { controls: { optionSettlementDollars: null } } }])
      expect(completed(given(corn('395'), chain()).atMidnight(options))).toEqual([utc('19:00')]);
  });
});

it('an option that is not expiring holds an early exercise only if it would be a cent below its intrinsic value', () => {
  const on = (time) => `2018-11-20 ${time}`;
  const C = call(350, CORN);
  const book = [trade(5, C, 'A', 'Z', on('09:00')), make.exercise(5, C, 'A', on('12:00'))];
  const exercisedAt = (price) =>
    exercised(given(book, corn(price, on('13:30')), premium(C, '12', on('15:00'))).until(on('23:00')));
  expect(['352', '362.75', '363'].map(exercisedAt)).toEqual([{ A: 5 }, { A: 5 }, {}]);
});

describe("another subject's chain", () => {
  const [SPREAD, CALENDAR] = ['ZCW', 'CZC'].map((product) => ({ product, expiry: '2018-12' }));
  const evening = (price, ...more) =>
    given(
      trade(10, put(150, SPREAD)),
      make.withData({ premium: '1' }, trade(10, put(-10, CALENDAR))),
      settlement('ZW', '499.75'),
      settlement('ZC', '370.5', '13:30', { month: '2019-03' }),
      corn(price),
      more,
    ).atMidnight();
  const done = (events) =>
    ofType(events, 'expiry.completed')
      .map(({ subject }) => subject)
      .sort();
  const ALL = ['CZC/2018-12', 'OZC/2018-12', 'ZCW/2018-12'];

  it('holds every spread on the future that it contradicts, each with its own stake', () => {
    const events = evening('362', chain());
    const stakeOf = (name) => ofType(events, 'alert.raised').find(({ subject }) => subject === name).data;
    expect(done(events)).toEqual([]);
    // Ten puts are 3 cents deeper in the money, and ten others are out of it instead of 1.5 cents in.
    expect([stakeOf('ZCW/2018-12'), stakeOf('CZC/2018-12')]).toMatchObject([
      { dollars: '1500.00', message: expect.stringMatching(/ZC 2018-12 settles at 362.* put it at 359/) },
      { dollars: '750.00' },
    ]);
  });

  it.each([
    ['is right', '359', []],
    ['is right, and one premium is stale', '359', [premium(call(340, CORN), '25')]],
    ['is mended', '362', [corn('359', '16:00')]],
  ])('lets them all complete if the price %s', (_, price, more) => {
    expect(done(evening(price, chain(), more))).toEqual(ALL);
  });

  it('is released for one subject at a time', () => {
    expect(done(evening('362', chain(), release('settlement-doubtful', '16:00')))).toEqual(['ZCW/2018-12']);
  });

  it('says nothing if its premium is refused, or is not of its last day', () => {
    const refused = premium(call('350.5', CORN), '1');
    const early = premium(call(350, { product: 'OZC', expiry: '2019-01' }), '1');
    expect(done(evening('359', refused, early))).toEqual(ALL);
  });
});
