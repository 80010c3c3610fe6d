import { given } from '#test/given';
import { abandon, call, exercise, put, settled, settlement, trade } from '#test/inputs';
import { dataOf, exercised, exercises, ofType, refusals, timesOf } from '#test/results';

describe('10N02.A: exercise at the cutoff', () => {
  it.each([
    ['a put a quarter cent in the money', put(150), '508.75', 10],
    ['a put at the money', put(150), '509', 0],
    ['a put out of the money', put(150), '509.25', 0],
    ['a call a quarter cent in the money', call(150), '509.25', 10],
    ['a call at the money', call(150), '509', 0],
    ['a zero put on a negative spread', put(0), '358.75', 10],
    ['a zero call on a zero spread', call(0), '359', 0],
    ['a negative call above its strike', call(-5), '357.5', 10],
    ['a negative put above its strike', put(-5), '357.5', 0],
  ])('of %s', (_, series, wheat, expected) => {
    const events = given(trade(10, series), settled({ wheat, corn: '359' })).atCutoff();
    expect(exercises(events, 'preliminary')).toMatchObject([
      { long: 10, exercised: expected, basis: 'automatic' },
    ]);
  });

  it.each([
    ['in', 'abandon 3', put(150), abandon(3, put(150)), 7],
    ['in', 'abandon 99', put(150), abandon(99, put(150)), 0],
    ['in', 'exercise 3', put(150), exercise(3, put(150)), 10],
    ['out of', 'exercise 3', put(130), exercise(3, put(130)), 3],
    ['out of', 'exercise 99', put(130), exercise(99, put(130)), 10],
    ['out of', 'abandon 3', put(130), abandon(3, put(130)), 0],
  ])('of 10 %s the money, told to %s', (_, __, series, instruction, expected) => {
    const events = given(trade(10, series), settled(), instruction).atMidnight();
    expect(exercises(events)).toMatchObject([
      { exercised: expected, basis: 'instruction', input: instruction.id },
    ]);
  });

  it('uses the latest final settlements of that day and month, and no others', () => {
    const events = given(
      trade(10, put(150)),
      settled({ wheat: '520' }),
      settlement('ZW', '499.75', '15:00'),
      settlement('ZW', '600', '16:00', { final: false }),
      settlement('ZW', '600', '16:10', { month: '2019-03' }),
      settlement('ZW', '600', '16:20', { date: '2018-11-21' }),
    ).atCutoff();
    expect(exercises(events, 'preliminary')).toMatchObject([{ underlyingPrice: '140.75', exercised: 10 }]);
  });

  it('uses settlements that came before the subject was opened', () => {
    expect(exercised(given(settled(), trade(10, put(150), 'A', 'Z', '15:00')).atMidnight())).toEqual({
      A: 10,
    });
  });

  it('assigns nothing and shows no key until final processing', () => {
    const events = given(trade(10, put(150)), settled()).until('18:59:59.999');
    expect(events.at(-1)).toMatchObject({ type: 'exercise.determined', data: { stage: 'preliminary' } });
    expect(ofType(events, 'assignment.determined')).toEqual([]);
    expect(JSON.stringify(events)).not.toContain('drawKey');
  });

  it('falls at 6:00 p.m. Chicago time and no sooner, or at the time set for the product', () => {
    const day = given(trade(10, put(150)), settled());
    expect(timesOf(day.until('17:59:59.999'), 'expiry.cutoff-reached')).toEqual([]);
    expect(timesOf(day.atCutoff(), 'expiry.cutoff-reached')).toEqual(['2018-11-24T00:00:00.000Z']);
    const events = day.atMidnight({ config: { products: { ZCW: { cutoff: '16:30', windowMinutes: 15 } } } });
    expect(timesOf(events, 'expiry.cutoff-reached')).toEqual(['2018-11-23T22:30:00.000Z']);
    expect(timesOf(events, 'expiry.completed')).toEqual(['2018-11-23T22:45:00.000Z']);
  });

  it('refuses a settlement off the quarter-cent tick, and does not use it', () => {
    const events = given(trade(10, put(150)), settled(), settlement('ZW', '520.125', '15:00')).atMidnight();
    expect(dataOf(events, 'input.rejected')).toMatchObject([{ code: 'off-tick-price' }]);
    expect(exercised(events)).toEqual({ A: 10 });
  });

  it.each(['4.75', '49975'])('refuses a settlement of %s, a hundred times off, and waits', (price) => {
    const events = given(trade(10, put(150)), settled({ wheat: price })).atMidnight();
    expect([refusals(events), exercised(events)]).toEqual([['implausible-price'], {}]);
  });

  it('refuses a settlement of a future that does not exist', () => {
    const events = given(
      settlement('ZZ', '900'),
      settlement('ZW', '500', '14:00', { month: '2018-11' }),
    ).atMidnight();
    expect(refusals(events)).toEqual(['unknown-product', 'unknown-expiry']);
  });
});
