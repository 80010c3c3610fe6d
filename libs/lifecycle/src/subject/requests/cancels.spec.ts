import { given } from '#test/given';
import { abandon, put, settled, trade, withData, withId } from '#test/inputs';
import { exercised, refusals } from '#test/results';

const P = put(150);
const first = withId('R1', abandon(2, P, 'A', '17:00'));
const second = withId('R2', abandon(5, P, 'A', '17:10'));
const naming = (cancels, quantity) => withData({ cancels }, abandon(quantity, P, 'A', '17:20'));

/** Of twenty puts in the money. */
function outcome(inputs, options) {
  const events = given(trade(20, P), settled(), inputs).atMidnight(options);
  return [refusals(events), exercised(events).A];
}

describe('an instruction that names the one that it cancels', () => {
  it.each([
    [0, 20],
    [8, 12],
  ])('is taken if that is in force: abandoning %d leaves %d', (quantity, left) => {
    expect(outcome([first, second, naming('R2', quantity)])).toEqual([[], left]);
  });

  it.each([0, 8])('for %d contracts leaves a newer one standing', (quantity) => {
    expect(outcome([first, second, naming('R1', quantity)])).toEqual([['stale'], 15]);
  });

  it("is refused if that is another account's, and its own has none", () => {
    expect(outcome([withData({ account: 'other' }, first), naming('R1', 8)])).toEqual([['stale'], 20]);
  });

  it('cancelled whatever was in force before edition 3', () => {
    expect(outcome([first, second, naming('R1', 0)], { edition: 2 })).toEqual([[], 20]);
  });
});
