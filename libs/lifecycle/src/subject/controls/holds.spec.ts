import { settingsOf } from '#libs/contracts';
import { rulebookFrom } from '#libs/settings';
import { given } from '#test/given';
import {
  abandon,
  adjust,
  bust,
  call,
  correction,
  exercise,
  input,
  loaded,
  NO_CONTROLS,
  optionSettlement,
  put,
  release,
  reported,
  settled,
  settlement,
  trade,
  utc,
  withData,
} from '#test/inputs';
import { cornChain } from '#test/market-data';
import { alerts, assigned, dataOf, exercised, ofType, refusals, timesOf } from '#test/results';

const CORN = { product: 'OZC', expiry: '2018-12' };
const P = put(150);
const wednesday = (time) => `2018-11-21 ${time}`;
const night = (...inputs) => given(...inputs).atMidnight();
const completed = (events) => timesOf(events, 'expiry.completed');
const raised = (events) =>
  ofType(events, 'alert.raised').map(({ time, data }) => [time, data.code, data.dollars]);

describe('a doubtful settlement', () => {
  const book = [trade(100, P), settled({ wheat: '498.75', corn: '361.75' }, wednesday('13:30'))];
  const corn = (price, time) => settlement('ZC', price, time);

  it('holds the night, even at the last second, with what is at stake', () => {
    const events = night(book, settled(), corn('259', '18:59:59'));
    expect([raised(events)[0], completed(events)]).toEqual([
      [utc('18:59:59'), 'settlement-doubtful', '46250.00'],
      [],
    ]);
  });

  it('is raised when it comes, and ends when a sound price follows', () => {
    const events = night(book, settled({ corn: '3592' }), corn('359', '15:00'));
    expect(raised(events).map(([time]) => time)).toEqual([utc('13:30')]);
    expect([timesOf(events, 'hold.ended'), completed(events), exercised(events)]).toEqual([
      [utc('15:00')],
      [utc('19:00')],
      { A: 100 },
    ]);
  });

  it.each([
    ['400', '460', false],
    ['400', '460.25', true],
    ['400', '340', false],
    ['400', '339.75', true],
    // A limit move of 2023, when corn's expanded limit was 70 cents.
    ['560', '490', false],
  ])('is one that moves more than 15%%: %s to %s', (before, price, isHeld) => {
    const events = night(trade(1, put(400, CORN)), corn(before, wednesday('13:30')), corn(price, '13:30'));
    expect(completed(events)).toHaveLength(isHeld ? 0 : 1);
  });

  it("does not become sound by coming twice, nor make the next day's doubtful", () => {
    expect(completed(night(book, settled({ corn: '259' }), corn('259.25', '14:00')))).toEqual([]);
    expect(alerts(night(book, corn('259', wednesday('14:00')), settled()))).not.toContain(
      'settlement-doubtful',
    );
  });

  it('holds a subject that opens after it came, and no other', () => {
    const march = put(150, { product: 'ZCW', expiry: '2019-03' });
    const events = night(
      book.slice(1),
      settled({ wheat: '399' }),
      trade(1, P, 'A', 'Z', '15:00'),
      trade(1, march),
      trade(1, put(400, CORN)),
    );
    expect(
      new Set(
        ofType(events, 'alert.raised')
          .filter(({ data }) => data.dollars)
          .map(({ subject }) => subject),
      ),
    ).toEqual(new Set(['ZCW/2018-12']));
    expect(ofType(events, 'expiry.completed').map(({ subject }) => subject)).toEqual(['OZC/2018-12']);
  });

  it('is released by a designee, for that price alone', () => {
    const held = [book, settled({ corn: '259' })];
    const released = release('settlement-doubtful', '20:00');
    const events = night(
      held,
      release('settlement-doubtful', '19:30', undefined, 'A'),
      release('strike-doubtful', '19:40'),
      released,
    );
    expect([refusals(events), completed(events)]).toEqual([['not-a-designee', 'not-held'], [utc('20:00')]]);
    expect(dataOf(events, 'hold.ended')).toEqual([
      { code: 'settlement-doubtful', input: released.id, by: 'president' },
    ]);
    expect(completed(night(held, release('settlement-doubtful', '14:00'), corn('159', '15:00')))).toEqual([]);
    expect(completed(night(release('settlement-doubtful', '13:00'), held))).toEqual([]);
  });

  it('holds an early exercise too', () => {
    const C = call(350, CORN);
    const events = night(
      trade(5, C, 'A', 'Z', wednesday('09:00')),
      corn('360', '2018-11-20 13:30'),
      corn('3600', wednesday('13:30')),
      exercise(5, C, 'A', wednesday('15:00')),
    );
    expect([raised(events)[0], exercised(events)]).toEqual([
      [utc(wednesday('15:00')), 'settlement-doubtful', '810000.00'],
      {},
    ]);
  });

  it('is used under the settings of an old night', () => {
    expect(completed(given(book, settled({ corn: '259' })).atMidnight({ config: NO_CONTROLS }))).toEqual([
      utc('19:00'),
    ]);
  });
});

describe('a doubtful strike', () => {
  const pair = (series, time) => [loaded(series, 'A', 10, 0, time), loaded(series, 'Z', 0, 10, time)];
  const TENTHS = put(3500, CORN);

  it('is raised as soon as there is any price, with what it would pay', () => {
    const events = night(pair(TENTHS), settlement('ZC', '359', wednesday('13:30')), settled());
    expect([raised(events)[0], completed(events)]).toEqual([
      [utc('06:00'), 'strike-doubtful', '1570500.00'],
      [],
    ]);
  });

  it.each([
    [put(1795, CORN), false],
    [put(1796, CORN), true],
    [call(72, CORN), false],
    [call(71, CORN), true],
    [call(3500, CORN), false],
    // Corn would be at the money at 499.75 less the strike, and wheat at 359 plus it.
    [put(425), false],
    [put(430), true],
    [call(-255), false],
    [call(-260), true],
  ])('is one that would be exercised beyond five times the price: %j', (series, isHeld) => {
    expect(completed(night(trade(10, series), settled()))).toHaveLength(isHeld ? 0 : 1);
  });

  it('is not one that the exchange has settled, or that a carried-in chain steps down to', () => {
    expect(
      completed(
        night(pair(TENTHS), settled(), optionSettlement(call(3500, CORN), '0.125', undefined, '15:00')),
      ),
    ).toEqual([utc('19:00')]);
    const chain = (...strikes) =>
      completed(
        night(
          strikes.flatMap((strike) => pair(call(strike, CORN))),
          settled(),
        ),
      );
    expect([chain(150, 65, 45), chain(350, 35)]).toEqual([[utc('19:00')], []]);
  });

  it('ends with a bust or an abandon, and a release leaves the next one held', () => {
    const wrong = trade(10, TENTHS);
    expect(completed(night(wrong, settled(), bust(wrong, '21:00')))).toEqual([utc('21:00')]);
    expect(completed(night(wrong, settled(), abandon(10, TENTHS)))).toEqual([utc('19:00')]);
    const released = [wrong, settled(), release('strike-doubtful', '15:00', CORN)];
    expect(completed(night(released))).toEqual([utc('19:00')]);
    expect(completed(night(released, trade(1, put(3600, CORN), 'A', 'Z', '19:00')))).toEqual([]);
  });
});

describe('a strike that has traded', () => {
  const MARCH = { product: 'OZC', expiry: '2011-03' };
  const corn = (price, date) => settlement('ZC', price, `${date} 14:00`, { month: '2011-03' });
  const real = [corn('712.75', '2011-02-17'), corn('709.75', '2011-02-18')];
  const paid = (premium, series, time = '2011-02-18 10:00', quantity = 5) =>
    withData({ premium: String(premium) }, trade(quantity, series, 'A', 'Z', time));
  const expire = (inputs, options) => given(real, inputs).until('2011-02-18 23:59', options);

  it.each([
    [call(130, MARCH), 581, false],
    [call(90, MARCH), 540, false],
    [put(4000, MARCH), 3290, false],
    // 400, 300 and 130 with the point slipped, each at the premium of the strike that was meant.
    [call(4, MARCH), 3, true],
    [call(4, MARCH), 310, true],
    [call(30, MARCH), 410, true],
    [call(13, MARCH), 581, true],
    [put(7000, MARCH), 3, true],
    [call(130, MARCH), 5810, true],
  ])('is real if the premium is like its worth: %j at %s', (series, premium, isHeld) => {
    expect(exercised(expire(paid(premium, series)))).toEqual(isHeld ? {} : { A: 5 });
  });

  it('is judged by the price of the day on which it traded, too', () => {
    const summer = paid(240, call(130, MARCH), '2010-06-29 10:00');
    expect([completed(expire(summer)), completed(expire([summer, corn('357', '2010-06-28')]))]).toEqual([
      [],
      [utc('2011-02-18 19:00')],
    ]);
  });

  it('goes by the trades that stand, at the premium that stands', () => {
    const [right, wrong] = [581, 3].map((premium) => paid(premium, call(130, MARCH)));
    const completes = (...inputs) => completed(expire(inputs)).length === 1;
    expect([
      completes(right, wrong),
      completes(right, wrong, bust(right, '2011-02-18 11:00')),
      completes(wrong, adjust(wrong, '581', '2011-02-18 20:00')),
      completes(right, adjust(right, '3', '2011-02-18 11:00')),
    ]).toEqual([true, false, true, false]);
  });

  it('was held whatever its premium before edition 3', () => {
    expect(alerts(expire(paid(581, call(130, MARCH)), { edition: 2 }))).toContain('strike-doubtful');
  });

  it.each([
    ['2011-02', '2011-01-21', 657.25],
    ['2011-03', '2011-02-18', 709.75],
  ])('lets the real chain of %s run to its end', (expiry, date, price) => {
    const chain = cornChain(expiry);
    const worth = ({ right, strike }, at) => Math.max(0, right === 'call' ? at - strike : strike - at);
    // Traded five weeks before, with corn a seventh lower.
    const trades = chain.map(({ open, ...series }) =>
      paid(worth(series, 607) + 0.5, { product: 'OZC', expiry, ...series }, '2011-01-12 10:00', open),
    );
    const events = given(trades, corn(String(price), date)).until(`${date} 23:59`);
    const inTheMoney = chain.filter((series) => worth(series, price) > 0);
    expect([alerts(events), dataOf(events, 'expiry.completed')]).toMatchObject([
      [],
      [{ exercised: inTheMoney.reduce((sum, { open }) => sum + open, 0) }],
    ]);
  });
});

describe('with a register', () => {
  const members = {
    303: { accounts: { house: 'net', customer: 'gross' } },
    Z: { accounts: { house: 'net' } },
  };
  const registered = (...inputs) => given(settled(), ...inputs).atMidnight({ config: { members } });

  it('an instruction or a correction from outside it is refused, and the likely account named', () => {
    const events = registered(
      trade(10, P, '303'),
      abandon(10, P, '303/House'),
      correction(abandon(10, P, 'constructor')),
    );
    expect(dataOf(events, 'input.rejected')).toMatchObject([
      { code: 'unknown-account', message: expect.stringContaining('meant for 303 house?') },
      { code: 'unknown-account' },
    ]);
  });

  it('a trade from outside it is booked and held, until it is busted or the account is registered', () => {
    const wrong = trade(5, P, '3O3', 'Z', '15:00');
    const events = registered(wrong);
    expect([raised(events)[0], completed(events)]).toEqual([
      [utc('15:00'), 'unknown-account', '2312.50'],
      [],
    ]);
    expect(dataOf(events, 'alert.raised')[0].message).toContain('meant for 303 house?');
    expect(completed(registered(wrong, bust(wrong, '20:00')))).toEqual([utc('20:00')]);

    const wider = rulebookFrom({ members: { ...members, '3O3': { accounts: { house: 'net' } } } });
    expect(
      exercised(registered(wrong, input('settings.adopted', settingsOf(2, wider, 'spec'), '20:00'))),
    ).toEqual({ '3O3': 5 });
  });

  it('a gross account keeps both sides open until a report closes them', () => {
    const trades = [trade(10, P, '303/customer'), trade(4, P, 'Z', '303/customer')];
    const sides = (events) => [exercised(events), assigned(events)];
    expect(sides(registered(trades))).toEqual([{ '303/customer': 10 }, { '303/customer': 4, Z: 6 }]);
    expect(sides(registered(trades, reported(P, '303/customer', 7, 1)))).toEqual([
      { '303/customer': 7 },
      { '303/customer': 1, Z: 6 },
    ]);
    expect(sides(registered(trades, bust(trades[1])))).toEqual([{ '303/customer': 10 }, { Z: 10 }]);
  });
});
