import { given } from '#test/given';
import * as make from '#test/inputs';
import { findingsOf } from '#test/invariants';
import { dataOf, exercised, exercises, refusals } from '#test/results';

const { abandon, call, exercise, put, settled, settlement, threshold, trade } = make;
/** With the spread at 140.75, this is 0.75 in the money. */
const C = call(140);
const MARCH = { product: 'ZCW', expiry: '2019-03' };
const CORN = call(359, { product: 'OZC', expiry: '2018-12' });
const outcomes = (events) => exercises(events).map(({ exercised, basis }) => `${exercised} ${basis}`);

describe('a threshold', () => {
  it.each([
    ['1', '0 threshold'],
    ['0.751', '0 threshold'],
    ['0.75', '10 automatic'],
    ['0', '10 automatic'],
  ])('of %s cents makes of ten calls that are 0.75 in the money: %s', (minimum, outcome) => {
    const events = given(
      trade(10, C),
      settled(),
      threshold('5', 'A', '16:00'),
      threshold(minimum),
    ).atMidnight();
    expect([outcomes(events), findingsOf(events)]).toEqual([[outcome], []]);
  });

  it('is for one account and product, and is no basis for what is out of the money', () => {
    const set = threshold('5');
    const events = given(
      [trade(1, C), trade(2, C, 'A/customer'), trade(3, put(140)), trade(4, put(145)), trade(5, put(150))],
      [trade(6, call(358, { product: 'OZC', expiry: '2018-12' })), settled(), set],
    ).atMidnight();
    expect(
      exercises(events).map(({ long, exercised, basis, input }) => [long, exercised, basis, input]),
    ).toEqual([
      [2, 2, 'automatic', undefined],
      [1, 0, 'threshold', set.id],
      [3, 0, 'automatic', undefined],
      [4, 0, 'threshold', set.id],
      [5, 5, 'automatic', undefined],
      [6, 6, 'automatic', undefined],
    ]);
  });

  it('gives way to an instruction for the series, earlier or later, until that is cancelled', () => {
    const night = (...sent) => outcomes(given(trade(10, C), settled(), threshold('1'), sent).atMidnight());
    expect(night(exercise(10, C, 'A', '16:00'))).toEqual(['10 instruction']);
    expect(night(abandon(3, C, 'A', '17:30'))).toEqual(['7 instruction']);
    expect(night(abandon(3, C, 'A', '17:30'), abandon(0, C, 'A', '17:40'))).toEqual(['0 threshold']);
    const asked = make.correction(abandon(0, C));
    expect(night(asked, make.decision(asked, 'accept'))).toEqual(['10 correction']);
  });

  it.each([
    ['18:00', 0, []],
    ['18:00:00.001', 10, ['late']],
    ['20:00', 10, ['late']],
    ['2018-11-26 09:00', 10, []],
  ])('that is set at %s leaves %i exercised, and stands for later expiries', (time, count, refused) => {
    const events = given(
      [trade(10, C), settled(), threshold('1', 'A', time)],
      trade(7, call(140, MARCH), 'A', 'Z', '2019-01-07 09:00'),
      settled({}, '2019-02-22 13:30', { month: '2019-03' }),
    ).until('2019-02-23 00:00');
    expect(exercises(events).map(({ exercised }) => exercised)).toEqual([count, 0]);
    expect([refusals(events), findingsOf(events)]).toEqual([refused, []]);
  });

  it('counts as it stood at the cutoff in a subject that opens after that', () => {
    const events = given(
      settled(),
      threshold('1'),
      threshold('0', 'A', '18:05'),
      trade(10, C, 'A', 'Z', '18:10'),
    ).atMidnight();
    expect([outcomes(events), findingsOf(events)]).toEqual([['0 threshold'], []]);
  });

  it('exercises nothing early, and does not stand in the way of an early notice', () => {
    const events = given(
      [trade(10, CORN, 'A', 'Z', '2018-11-20 09:00'), trade(5, CORN, 'B', 'Z', '2018-11-20 09:00')],
      ['A', 'B'].map((holder) => threshold('5', holder, '2018-11-20 10:00', 'OZC')),
      [settlement('ZC', '360', '2018-11-20 13:30'), exercise(4, CORN, 'A', '2018-11-20 17:00')],
    ).until('2018-11-21 00:00');
    expect(exercised(events)).toEqual({ A: 4 });
  });

  it('is applied again to a revised price, which leaves time for corrections', () => {
    const events = given(
      trade(10, C),
      settled(),
      threshold('1'),
      settlement('ZW', '500', '18:55'),
    ).atMidnight();
    expect(dataOf(events, 'exercise.restated')).toMatchObject([{ exercised: 10, basis: 'automatic' }]);
    expect(events.at(-1)).toMatchObject({ type: 'expiry.completed', time: make.utc('19:10') });
  });

  it('is refused for an unknown product, or an account outside the register', () => {
    const config = { members: { A: { accounts: { house: 'net' } } } };
    const events = given(threshold('1', 'A', '17:00', 'XYZ'), threshold('1', 'A/House')).atCutoff({ config });
    expect(refusals(events)).toEqual(['unknown-product', 'unknown-account']);
  });
});
