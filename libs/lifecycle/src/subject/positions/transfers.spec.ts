import { given } from '#test/given';
import * as make from '#test/inputs';
import { alerts, assigned, dataOf, exercised, premiums, refusals, stated } from '#test/results';

const { call, loaded, put, settled, settlement, trade, transfer } = make;
const P = put(150);
const CORN = call(350, { product: 'OZC', expiry: '2018-12' });

describe('a transfer', () => {
  it('moves open contracts with no premium, until final processing', () => {
    const events = given(
      trade(10, P),
      settled(),
      transfer(P, 'A', 'B', 4),
      transfer(P, 'Z', 'Y', 0, 10, '18:30'),
      transfer(P, 'A', 'B', 1, 0, '19:00'),
      transfer(P, 'A', 'B', 1, 0, '19:00:00.001'),
    ).atMidnight();
    expect([exercised(events), assigned(events)]).toEqual([{ A: 5, B: 5 }, { Y: 10 }]);
    expect(premiums(events)).toEqual(['2018-11-23 A -5562.50', '2018-11-23 Z 5562.50']);
    expect(dataOf(events, 'exercise.restated')).toMatchObject([
      { member: 'A', long: 5 },
      { member: 'B', long: 5 },
    ]);
    expect(refusals(events)).toEqual(['expiry-closed']);
  });

  it.each([
    [11, 0],
    [0, 1],
    [10, 1],
  ])('of %i long and %i short from a long of 10 is refused whole', (long, short) => {
    const events = given(trade(10, P), settled(), transfer(P, 'A', 'B', long, short)).atMidnight();
    expect([refusals(events), exercised(events)]).toEqual([['exceeds-position'], { A: 10 }]);
  });

  it('closes the other side of a net account, and keeps open both sides that it brings', () => {
    const events = given(
      [loaded(P, 'A', 10, 4), loaded(P, 'Z', 0, 6), trade(3, P, 'C', 'B')],
      transfer(P, 'A', 'B', 10, 4),
    ).until('17:00');
    expect(stated(events).slice(-2)).toEqual(['150 put A 0/0', '150 put B 7/4']);
  });

  it('leaves nothing behind that a report could open again', () => {
    const events = given(
      trade(10, P),
      transfer(P, 'A', 'B', 10),
      make.reported(P, 'A', 10, 10, '17:00'),
    ).atCutoff();
    expect(refusals(events)).toEqual(['exceeds-position']);
  });

  it("mends a wrong account in a night that is held for it, as far as that night's own trades go", () => {
    const config = {
      members: Object.fromEntries(['A', '303'].map((name) => [name, { accounts: { house: 'net' } }])),
    };
    const events = given(
      trade(10, CORN, 'A', '3O3', '2018-11-19 09:00'),
      settlement('ZC', '360', '2018-11-19 13:30'),
      make.exercise(4, CORN, 'A', '2018-11-19 17:00'),
      trade(5, CORN, 'A', '3O3', '2018-11-20 09:00'),
      transfer(CORN, '3O3', '303', 0, 15, '2018-11-20 10:00'),
    ).until('2018-11-20 10:01', { config });
    expect(dataOf(events, 'assignment.determined')).toMatchObject([
      { member: '303', date: '2018-11-19', short: 10, assigned: 4 },
    ]);
    expect(stated(events)).toContain('350 call 303 0/11');
  });

  it('is told of when its trade is then busted', () => {
    const wrong = trade(10, P);
    const events = given(wrong, transfer(P, 'A', 'B', 10), make.bust(wrong, '16:30')).until('17:00');
    expect(alerts(events)).toEqual(['bust-after-exercise']);
    expect(dataOf(events, 'alert.raised')[0].message).toContain('A house has already transferred');
  });

  it.each([
    [transfer(P, 'A', 'A', 1), 'two different accounts'],
    [transfer(P, 'A', 'B', 0), 'a long or a short above 0'],
  ])('is malformed where it could move nothing', (sent, fault) => {
    expect(() => given(sent).atCutoff()).toThrow(fault);
  });
});
