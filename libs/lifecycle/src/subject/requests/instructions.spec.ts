import { given } from '#test/given';
import { abandon, exercise, put, settled, trade } from '#test/inputs';
import { dataOf, exercised, exercises, refusals } from '#test/results';

const P = put(150);
const holding = (...inputs) =>
  given(trade(10, P, 'A', 'Z', '2018-11-20 09:00'), settled(), ...inputs).atMidnight();
const warnings = (events) => dataOf(events, 'instruction.accepted').map((data) => data.warnings);

describe('10N02.A: instructions', () => {
  it.each([
    ['2018-11-21 17:00', ['not-expiry-day'], 10],
    ['2018-11-22 23:59:59.999', ['not-expiry-day'], 10],
    ['00:00', [], 6],
    ['18:00:00.000', [], 6],
    ['18:00:00.001', ['late'], 10],
    ['20:00', ['late'], 10],
  ])('received at %s are refused as %j', (time, codes, expected) => {
    const events = holding(abandon(4, P, 'A', time));
    expect(refusals(events)).toEqual(codes);
    expect(exercised(events)).toEqual({ A: expected });
  });

  it('replace each other, by time and then by log order', () => {
    const sent = [abandon(1, P, 'A', '17:30'), abandon(2, P, 'A', '17:30'), abandon(9, P, 'A', '17:00')];
    expect(exercised(holding(sent))).toEqual({ A: 8 });
  });

  it('are cancelled by quantity 0', () => {
    const events = holding(abandon(4, P), abandon(0, P, 'A', '17:30'));
    expect(exercises(events)).toMatchObject([{ exercised: 10, basis: 'automatic' }]);
  });

  it('touch only their own account and series', () => {
    const events = holding(trade(5, P, 'A/customer'), abandon(5, P, 'A/customer'), abandon(5, put(155)));
    expect(exercised(events)).toEqual({ A: 10, 'A/customer': 0 });
  });

  it('are accepted with a warning beyond the position, and capped only when applied', () => {
    const events = holding(abandon(12, P), trade(5, P, 'A', 'Z', '17:30'));
    expect(warnings(events)).toEqual([['exceeds-position']]);
    expect(exercised(events)).toEqual({ A: 3 });
  });

  it('to exercise out of the money get a warning once the prices are known', () => {
    const events = holding(
      trade(5, put(130), 'B'),
      exercise(5, put(130), 'B', '10:00'),
      exercise(5, put(130), 'B'),
    );
    expect(warnings(events)).toEqual([[], ['out-of-the-money']]);
  });

  it('from an account that is short exercise nothing', () => {
    expect(exercised(holding(exercise(5, P, 'Z')))).toEqual({ A: 10 });
  });

  it('for a strike off the grid are refused', () => {
    expect(refusals(holding(abandon(1, put(152))))).toEqual(['off-grid-strike']);
  });
});
