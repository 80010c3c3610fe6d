import { given } from '#test/given';
import {
  abandon,
  bust,
  call,
  correction,
  decision,
  exercise,
  loaded,
  marketClosed,
  marketReopened,
  NO_CONTROLS,
  optionSettlement,
  put,
  reschedule,
  settled,
  settlement,
  trade,
  tradedAt,
  utc,
  withData,
} from '#test/inputs';
import { alerts, assigned, dataOf, exercised, premiums, refusals, timesOf } from '#test/results';

// These hold with every control off, since they mend results that were wrong.
const config = NO_CONTROLS;
const CORN = { product: 'OZC', expiry: '2018-12' };
const [C, P] = [call(350, CORN), put(150)];
const [monday, tuesday, wednesday, nextMonday] = [19, 20, 21, 26].map(
  (day) => (time) => `2018-11-${day} ${time}`,
);
const week = (...inputs) => given(...inputs).until('2018-11-27 00:00', { config });
const on = (date, events) => events.filter(({ data }) => data.date === date);
const move = (date, times, time) => reschedule({ product: 'OZC', date, ...times }, time);

describe('a deadline that is moved', () => {
  const book = [
    trade(10, C, 'A', 'B', tuesday('10:00')),
    settlement('ZC', '361.75', wednesday('13:30')),
    settled(),
  ];

  it.each([
    ['once its day is over', '17:00'],
    ['while its window is open', wednesday('18:30')],
  ])('does not reopen the expiry, if it is moved past it %s', (_, time) => {
    const asked = correction(exercise(10, C), '19:20');
    const events = week(
      book,
      move('2018-11-21', { finalAt: '20:00' }, time),
      asked,
      decision(asked, 'accept', '19:25'),
    );
    expect(dataOf(events, 'futures-leg.created').map(({ quantity }) => quantity)).toEqual([10, 10]);
    expect(refusals(events)).toEqual(['window-closed', 'unknown-correction']);
  });

  it('does not reopen an evening on which nobody exercised', () => {
    const inputs = [book, move('2018-11-21', { finalAt: wednesday('21:00') }, wednesday('19:30'))];
    expect(refusals(week(inputs, correction(exercise(10, C), wednesday('20:00'))))).toEqual([
      'window-closed',
    ]);
    expect(refusals(given(inputs).atMidnight())).toEqual(['window-closed']);
  });

  it.each([
    ['2018-11-21', '20:00'],
    ['2018-11-21', '00:00'],
    ['2018-11-20', wednesday('08:30')],
  ])("does not take a later day's instructions: the cutoff of %s to %s", (date, cutoffAt) => {
    const events = week(
      book,
      move(date, { cutoffAt }, `${date} 17:00`),
      abandon(10, C),
      exercise(10, C, 'A', '19:30'),
    );
    expect([refusals(events).sort(), exercised(events)]).toEqual([['bad-schedule', 'late'], { A: 0 }]);
  });

  it('into the past leaves an uneven subject waiting', () => {
    const events = week(
      settled(),
      reschedule({ finalAt: nextMonday('12:00') }, '17:00'),
      loaded(P, 'A', 10, 0, nextMonday('09:00')),
      reschedule({ finalAt: '19:00' }, nextMonday('10:00')),
    );
    expect([new Set(alerts(events)), dataOf(events, 'expiry.completed')]).toEqual([
      new Set(['open-interest-mismatch']),
      [],
    ]);
  });
});

describe('a night sees only the trades dated up to it', () => {
  const notice = [trade(10, C, 'A', 'B', monday('10:00')), exercise(10, C, 'A', monday('15:00')), settled()];
  const latePrice = settlement('ZC', '361', tuesday('09:00'), { date: '2018-11-19' });

  it('while it waits, and who has traded since keeps the other side', () => {
    const events = week(
      notice,
      trade(10, C, 'B', 'C', tuesday('08:35')),
      trade(4, C, 'D', 'A', tuesday('08:40')),
      latePrice,
    );
    expect([exercised(on('2018-11-19', events)), assigned(on('2018-11-19', events))]).toEqual([
      { A: 10 },
      { B: 10 },
    ]);
    expect([exercised(on('2018-11-23', events)), assigned(on('2018-11-23', events))]).toEqual([
      { B: 10, D: 4 },
      { A: 4, C: 10 },
    ]);
  });

  it("and so a trade of its own day that is reported later, and that trade's bust", () => {
    const [late, wrong] = [
      tradedAt(monday('11:00'), trade(10, C, 'B', 'E', tuesday('08:50'))),
      trade(5, C, 'A', 'F', monday('11:00')),
    ];
    const events = week(
      notice,
      wrong,
      trade(10, C, 'B', 'C', tuesday('08:35')),
      late,
      bust(wrong, tuesday('08:55')),
      latePrice,
    );
    expect(assigned(on('2018-11-19', events))).toEqual({ E: 10 });
  });

  it('when a correction opens it, in a window that runs into the evening session', () => {
    const asked = correction(exercise(10, C), monday('20:00'));
    const events = week(
      trade(10, C, 'A', 'B', monday('10:00')),
      settlement('ZC', '361', monday('13:30')),
      move('2018-11-19', { finalAt: monday('21:00') }, monday('12:00')),
      trade(10, C, 'B', 'C', monday('19:00')),
      asked,
      decision(asked, 'accept', monday('20:10')),
    );
    expect(assigned(on('2018-11-19', events))).toEqual({ B: 10 });
  });
});

describe('10N01.I: after the last trading day', () => {
  const waiting = [
    trade(10, P),
    settlement('ZW', '499.75'),
    settlement('ZC', '359', nextMonday('10:00'), { date: '2018-11-23' }),
  ];

  it.each(['19:00', nextMonday('09:00')])('a trade made at %s is refused, and cannot be busted', (time) => {
    const late = tradedAt(time, trade(100, P, 'X', 'Y', nextMonday('09:00')));
    const events = week(waiting, late, bust(late, nextMonday('09:30')));
    expect([refusals(events), exercised(events)]).toEqual([['trading-ended', 'unknown-trade'], { A: 10 }]);
  });

  it('one with no time of its own is taken as of the last day', () => {
    expect(exercised(week(waiting, trade(100, P, 'X', 'Y', nextMonday('09:00'))))).toEqual({ A: 10, X: 100 });
  });

  it.each([
    ['14:00', []],
    ['14:00:00.001', ['trading-ended']],
  ])('with the controls, the close is at 14:00: %s', (time, refused) => {
    expect(refusals(given(settled(), tradedAt(time, trade(1, P, 'A', 'Z', '15:00'))).atMidnight())).toEqual(
      refused,
    );
  });
});

describe('the evening session belongs to the next business day', () => {
  const at = (premium, time) => withData({ premium }, trade(1, P, 'A', 'B', time));

  it('for 10N05', () => {
    const [near, far] = [at('70', tuesday('19:30')), at('5', tuesday('19:31'))];
    const events = week(
      optionSettlement(P, '10', '0.5', monday('15:00')),
      optionSettlement(P, '58', '0.5', tuesday('15:00')),
      near,
      far,
      settled(),
    );
    expect(dataOf(events, 'alert.raised')).toMatchObject([
      { code: 'premium-limit', input: far.id, date: '2018-11-21' },
    ]);
  });

  it("for premium, unless the trade is the day's own", () => {
    const evening = at('2', wednesday('19:00'));
    const events = week(
      at('1', wednesday('18:59')),
      evening,
      tradedAt(wednesday('13:00'), at('4', wednesday('20:00'))),
      at('8', '09:00'),
      settled(),
    );
    expect(premiums(events)).toEqual([
      '2018-11-21 A -250.00',
      '2018-11-21 B 250.00',
      '2018-11-23 A -500.00',
      '2018-11-23 B 500.00',
    ]);
  });
});

describe('a date that cannot be right', () => {
  const book = [trade(100, P, 'A', 'B', tuesday('10:00'))];

  it('of a price that is yet to come is refused, and the true one decides', () => {
    const early = settlement('ZC', '341.75', wednesday('14:00'), { date: '2018-11-23' });
    const events = week(book, early, settlement('ZW', '499.75'), settlement('ZC', '359', '19:05'));
    expect([refusals(events), exercised(events)]).toEqual([['dated-ahead'], { A: 100 }]);
  });

  it('of a delta too', () => {
    const ahead = withData({ date: '2018-11-21' }, optionSettlement(P, '10', '0.5', tuesday('15:00')));
    expect(refusals(week(book, ahead))).toEqual(['dated-ahead']);
  });

  it('of a closure on a day that has settled is refused', () => {
    const events = week(book, settled(), marketClosed('2018-11-23', '18:30'));
    expect([refusals(events), timesOf(events, 'expiry.completed'), exercised(events)]).toEqual([
      ['already-settled'],
      [utc('19:00')],
      { A: 100 },
    ]);
  });

  it('of a closure can be withdrawn before that day, and the expiry comes back', () => {
    const closed = marketClosed('2018-11-23', tuesday('12:00'));
    const events = week(
      book,
      closed,
      marketReopened('2018-11-23', '2018-11-22 23:59'),
      settled(),
      abandon(1, P),
    );
    expect(dataOf(events, 'expiry.postponed').map(({ date }) => date)).toEqual(['2018-11-26', '2018-11-23']);
    expect([exercised(events), timesOf(events, 'expiry.completed')]).toEqual([{ A: 99 }, [utc('19:00')]]);
    expect(
      refusals(
        week(book, closed, marketReopened('2018-11-23', '00:00'), marketReopened('2018-11-27', '00:00')),
      ),
    ).toEqual(['late', 'not-closed']);
  });
});
