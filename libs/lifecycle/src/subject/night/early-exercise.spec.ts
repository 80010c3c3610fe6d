import { given } from '#test/given';
import {
  abandon,
  call,
  correction,
  decision,
  exercise,
  loaded,
  marketClosed,
  put,
  reported,
  reschedule,
  settled,
  settlement,
  trade,
  utc,
} from '#test/inputs';
import {
  alerts,
  assigned,
  dataOf,
  exercised,
  exercises,
  legs,
  ofType,
  refusals,
  timesOf,
} from '#test/results';

const CORN = { product: 'OZC', expiry: '2018-12' };
const C = call(340, CORN);
const BOUGHT = trade(10, C, 'A', 'Z', '2018-11-19 09:00');
const tuesday = (time) => `2018-11-20 ${time}`;
const TUESDAY_PRICE = settlement('ZC', '361.25', tuesday('13:30'));
const EXPIRY_PRICE = settlement('ZC', '359');
const on = (date, events) => events.filter(({ data }) => data.date === date);
const week = (...inputs) => given(BOUGHT, TUESDAY_PRICE, EXPIRY_PRICE, ...inputs).atMidnight();

describe('10A01.H, 10A02: American exercise', () => {
  it("gives legs at the strike, marked to that evening's settlement, and the rest carries on to expiry", () => {
    const events = week(exercise(4, C, 'A', tuesday('17:00')));
    expect(legs(on('2018-11-20', events))).toEqual([
      'A buy 4 ZC at 340 for 4250.00',
      'Z sell 4 ZC at 340 for -4250.00',
    ]);
    expect(legs(on('2018-11-23', events))).toEqual([
      'A buy 6 ZC at 340 for 5700.00',
      'Z sell 6 ZC at 340 for -5700.00',
    ]);
    expect(timesOf(events, 'exercise-day.completed')).toEqual([utc(tuesday('19:00'))]);
  });

  it('of a put sells the future', () => {
    expect(legs(given(trade(1, put(360, CORN)), EXPIRY_PRICE).atMidnight())[0]).toBe(
      'A sell 1 ZC at 360 for 50.00',
    );
  });

  it('is never automatic before the expiry, and does not reveal the key', () => {
    const events = given(
      BOUGHT,
      trade(5, C, 'B', 'Z', tuesday('09:00')),
      TUESDAY_PRICE,
      exercise(4, C, 'A', tuesday('17:00')),
    ).until(tuesday('23:00'));
    expect(exercised(events)).toEqual({ A: 4 });
    expect(JSON.stringify(events)).not.toContain('drawKey');
  });

  it.each([
    ['after that cutoff', exercise(4, C, 'A', tuesday('18:00:00.001')), 'late'],
    ['on a holiday', exercise(4, C, 'A', '2018-11-22 12:00'), 'not-expiry-day'],
    ['to abandon', abandon(4, C, 'A', tuesday('17:00')), 'not-expiry-day'],
    ['at a strike of zero', exercise(4, call(0, CORN), 'A', tuesday('17:00')), 'off-grid-strike'],
    ['as a correction before the cutoff', correction(exercise(4, C), tuesday('17:00')), 'window-not-open'],
    ['as a correction after the window', correction(exercise(4, C), tuesday('19:01')), 'window-closed'],
  ])('is refused %s', (_, sent, code) => {
    const events = week(sent);
    expect([refusals(events), ofType(events, 'exercise-day.opened')]).toEqual([[code], []]);
  });

  it('can come as a correction on an evening with no instruction', () => {
    const asked = correction(exercise(3, C), tuesday('18:30'), 'communication-failure');
    const events = on('2018-11-20', week(asked, decision(asked, 'accept', tuesday('18:40'))));
    expect(exercises(events)).toMatchObject([{ exercised: 3, basis: 'correction' }]);
  });

  it('shows no correction in the preliminary results, even one accepted in the millisecond it was asked', () => {
    const asked = correction(exercise(3, C), tuesday('18:30'));
    const events = on('2018-11-20', week(asked, decision(asked, 'accept', tuesday('18:30'))));
    expect([exercised(events, 'preliminary'), exercised(events)]).toEqual([{}, { A: 3 }]);
  });

  it('follows a schedule change for that day', () => {
    const later = reschedule(
      { product: 'OZC', date: '2018-11-20', cutoffAt: '2018-11-21 00:30' },
      tuesday('12:00'),
    );
    const events = week(later, exercise(4, C, 'A', '2018-11-21 00:15'));
    expect(exercised(on('2018-11-20', events))).toEqual({ A: 4 });
  });

  it('needs no price on an evening whose instruction was cancelled', () => {
    const events = given(
      BOUGHT,
      EXPIRY_PRICE,
      exercise(4, C, 'A', tuesday('16:00')),
      exercise(0, C, 'A', tuesday('17:00')),
    ).atMidnight();
    expect([alerts(events), exercised(events)]).toEqual([[], { A: 10 }]);
  });

  it('that waits for its price goes before any later day, so nothing is exercised twice', () => {
    const overdue = settlement('ZC', '361.25', '20:00', { date: '2018-11-20' });
    const events = given(BOUGHT, EXPIRY_PRICE, exercise(4, C, 'A', tuesday('17:00')), overdue).atMidnight();
    expect(alerts(on('2018-11-23', events))).toEqual(['earlier-day-waiting', 'earlier-day-waiting']);
    expect(exercises(events).map(({ date, exercised }) => [date, exercised])).toEqual([
      ['2018-11-20', 4],
      ['2018-11-23', 6],
    ]);
  });
});

describe('10A01.I.5: a day on which the futures do not open', () => {
  const MONDAY_PRICE = settlement('ZC', '356', '2018-11-26 13:30');
  const postponed = (...inputs) => given(BOUGHT, MONDAY_PRICE, ...inputs).until('2018-11-26 23:00');

  it.each(['2018-11-01 09:00', '07:00', '21:00'])(
    'moves the expiry to the next open day, announced at %s',
    (time) => {
      const events = postponed(marketClosed('2018-11-23', time), abandon(1, C, 'A', '2018-11-26 17:00'));
      expect(timesOf(events, 'expiry.completed')).toEqual([utc('2018-11-26 19:00')]);
      expect(legs(events)[0]).toBe('A buy 9 ZC at 340 for 7200.00');
    },
  );

  it('keeps the instructions already given, and moves on again if need be', () => {
    const closures = [marketClosed('2018-11-23', '08:00'), marketClosed('2018-11-26', '2018-11-26 08:00')];
    const events = given(
      BOUGHT,
      abandon(2, C, 'A', '07:00'),
      closures,
      settlement('ZC', '356', '2018-11-27 13:30'),
    ).until('2018-11-27 23:00');
    expect(dataOf(events, 'expiry.postponed').map(({ date }) => date)).toEqual(['2018-11-26', '2018-11-27']);
    expect(exercised(events)).toEqual({ A: 8 });
  });

  it('moves a spread option too, which 10N01.I ties to the standard expiry', () => {
    const events = given(
      trade(1, put(150)),
      marketClosed('2018-11-23', '10:00'),
      settled({}, '2018-11-26 13:30'),
    ).until('2018-11-26 23:00');
    expect(dataOf(events, 'expiry.completed')).toMatchObject([{ date: '2018-11-26', exercised: 1 }]);
  });

  it("moves an earlier day's exercise to the next day", () => {
    const events = week(
      exercise(4, C, 'A', '2018-11-19 10:00'),
      marketClosed('2018-11-19', '2018-11-19 11:00'),
    );
    expect(exercised(on('2018-11-20', events))).toEqual({ A: 4 });
  });

  it('cannot undo an expiry', () => {
    expect(refusals(week(marketClosed('2018-11-23', '20:00')))).toEqual(['expiry-closed']);
  });
});

describe('gross positions', () => {
  const inAndOut = [trade(9, C, 'A', 'Y', '10:00'), trade(9, C, 'Y', 'A', '10:00')];

  it('let one account exercise and be assigned in the same series', () => {
    const events = week(inAndOut, reported(C, 'A', 14, 4));
    expect([exercised(events), assigned(events), alerts(events)]).toEqual([{ A: 14 }, { A: 4, Z: 10 }, []]);
  });

  it('are replaced by a later report, and kept through later trades', () => {
    const events = week(
      inAndOut,
      reported(C, 'A', 19, 9, '15:00'),
      reported(C, 'A', 12, 2),
      trade(11, C, 'B', 'A', '17:00'),
    );
    expect([exercised(events), assigned(events)]).toEqual([
      { A: 2, B: 11 },
      { A: 3, Z: 10 },
    ]);
  });

  it.each([
    ['more than was traded', reported(C, 'A', 20, 10)],
    ['an account that never traded', reported(C, 'X', 100_000, 100_000)],
  ])('cannot be reported for %s', (_, report) => {
    const events = week(inAndOut, report);
    expect([exercised(events), assigned(events), refusals(events)]).toEqual([
      { A: 10 },
      { Z: 10 },
      ['exceeds-position'],
    ]);
  });

  it('cannot be reported for contracts that are exercised', () => {
    const early = [TUESDAY_PRICE, exercise(10, C, 'A', tuesday('17:00'))];
    const events = week(
      early,
      trade(3, C, 'A', 'Y'),
      trade(3, C, 'Y', 'A'),
      reported(C, 'A', 4, 4),
      reported(C, 'A', 3, 3),
    );
    expect([refusals(events), exercised(on('2018-11-23', events))]).toEqual([['exceeds-position'], { A: 3 }]);
  });

  it('are not changed by a report that disagrees with the net, which raises an alert', () => {
    const events = week(inAndOut, reported(C, 'A', 50, 3));
    expect([exercised(events), alerts(events)]).toEqual([{ A: 10 }, ['open-interest-mismatch']]);
  });

  it('can be loaded, and shrink on both sides by an early exercise', () => {
    const events = given(
      loaded(C, 'G', 5, 5, tuesday('06:00')),
      TUESDAY_PRICE,
      EXPIRY_PRICE,
      exercise(2, C, 'G', tuesday('17:00')),
    ).atMidnight();
    expect(dataOf(events, 'assignment.determined')).toMatchObject([
      { short: 5, assigned: 2 },
      { short: 3, assigned: 3 },
    ]);
  });
});

describe('Corn-Wheat as first certified', () => {
  // Corn minus wheat is -140.75, so the -142 call is 1.25 cents in the money.
  const night = given(trade(1, call(-142, { product: 'CW2010', expiry: '2018-12' })), settled());

  it('prices the legs a strike apart, as 10N01.H requires', () => {
    expect(legs(night.atMidnight()).slice(0, 2)).toEqual([
      'A buy 1 ZC at 359 for 0.00',
      'A sell 1 ZW at 501 for 62.50',
    ]);
  });

  it('prices wheat at corn plus the strike when set to as-filed', () => {
    const events = night.atMidnight({ config: { products: { CW2010: { legPricing: 'as-filed' } } } });
    expect(legs(events).slice(0, 2)).toEqual([
      'A buy 1 ZC at 359 for 0.00',
      'A sell 1 ZW at 217 for -14137.50',
    ]);
  });
});
