import { given } from '#test/given';
import { abandon, bust, correction, decision, put, settled, settlement, trade } from '#test/inputs';
import { assigned, dataOf, exercised, exercises, legs, refusals } from '#test/results';

const P = put(150);
const TRADE = trade(10, P);
const night = (...inputs) => given(TRADE, settled(), abandon(10, P), ...inputs).atMidnight();
const story = (events) => events.map(({ type }) => type).filter((type) => type.startsWith('correction.'));

describe('10N04: corrections', () => {
  const asked = correction(abandon(1, P));

  it('replace the instruction once accepted, and leave the preliminary result as it was', () => {
    const events = night(asked, decision(asked, 'accept'));
    expect(exercised(events, 'preliminary')).toEqual({ A: 0 });
    expect(exercises(events)).toMatchObject([{ exercised: 9, basis: 'correction', input: asked.id }]);
    expect(dataOf(events, 'correction.accepted')).toMatchObject([
      { input: asked.id, reason: 'clerical-error', by: 'president' },
    ]);
  });

  it('with quantity 0 restore automatic exercise', () => {
    const cancel = correction(abandon(0, P));
    expect(exercises(night(cancel, decision(cancel, 'accept')))).toMatchObject([
      { exercised: 10, basis: 'correction' },
    ]);
  });

  it('change nothing when declined', () => {
    const events = night(asked, decision(asked, 'decline'));
    expect(story(events)).toEqual(['correction.pending', 'correction.declined']);
    expect(exercised(events)).toEqual({ A: 0 });
  });

  it('lapse when undecided, and cannot be accepted afterwards', () => {
    const events = night(asked, decision(asked, 'accept', '19:00:00.001'));
    expect(story(events)).toEqual(['correction.pending', 'correction.lapsed']);
    expect(refusals(events)).toEqual(['window-closed']);
    expect(exercised(events)).toEqual({ A: 0 });
  });

  it('can be accepted in the last millisecond', () => {
    expect(exercised(night(asked, decision(asked, 'accept', '19:00:00.000')))).toEqual({ A: 9 });
  });

  it.each([
    ['2018-11-21 18:30', ['window-not-open']],
    ['18:00:00.000', ['window-not-open']],
    ['18:00:00.001', []],
    ['19:00:00.000', []],
    ['19:00:00.001', ['window-closed']],
  ])('asked at %s are refused as %j', (time, codes) => {
    expect(refusals(night(correction(abandon(1, P), time)))).toEqual(codes);
  });

  it('are decided once: the first decision is final', () => {
    const events = night(asked, decision(asked, 'decline'), decision(asked, 'accept', '18:30'));
    expect(refusals(events)).toEqual(['already-decided']);
    expect(exercised(events)).toEqual({ A: 0 });
  });

  it('take effect in the order of their acceptance', () => {
    const second = correction(abandon(2, P), '18:15');
    expect(
      exercised(night(asked, second, decision(second, 'accept'), decision(asked, 'accept', '18:30'))),
    ).toEqual({ A: 9 });
  });

  it('are decided only by a designee', () => {
    const day = given(TRADE, settled(), asked, decision(asked, 'accept', '18:20', 'deputy'));
    const refused = day.atMidnight();
    expect(refused.find(({ type }) => type === 'input.rejected')).toMatchObject({
      subject: 'ZCW/2018-12',
      data: { code: 'not-a-designee' },
    });
    expect(exercised(refused)).toEqual({ A: 10 });
    expect(exercised(day.atMidnight({ config: { designees: ['deputy'] } }))).toEqual({ A: 9 });
  });

  it('cannot be decided before they are asked, or if they were refused', () => {
    expect(refusals(night(asked, decision(asked, 'accept', '18:05')))).toEqual(['unknown-correction']);
    const early = correction(abandon(1, P), '17:59');
    expect(refusals(night(early, decision(early, 'accept')))).toEqual([
      'window-not-open',
      'unknown-correction',
    ]);
  });
});

describe('10N04: what else arrives in the window', () => {
  const late = (...inputs) => given(TRADE, settled(), ...inputs).atMidnight();

  it('counts an unreconciled trade', () => {
    const events = late(trade(4, P, 'B', 'Y', '18:30'));
    expect(exercised(events, 'preliminary')).toEqual({ A: 10 });
    expect([exercised(events), assigned(events)]).toEqual([
      { A: 10, B: 4 },
      { Y: 4, Z: 10 },
    ]);
  });

  it('counts a bust', () => {
    expect(legs(late(bust(TRADE, '18:30')))).toEqual([]);
  });

  it('counts a revised settlement', () => {
    const events = late(settlement('ZW', '509', '18:30'));
    expect([exercised(events, 'preliminary'), exercised(events)]).toEqual([{ A: 10 }, { A: 0 }]);
  });
});
