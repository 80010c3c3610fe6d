import { settingsOf } from '#libs/contracts';
import { rulebookFrom } from '#libs/settings';
import { given } from '#test/given';
import * as make from '#test/inputs';
import { findingsOf } from '#test/invariants';
import { dataOf, ofType, stated, timesOf } from '#test/results';

const { bust, call, put, settled, settlement, trade, utc } = make;
const P = put(150);
const CORN = call(350, { product: 'OZC', expiry: '2018-12' });
const typesOf = (events, pattern) => events.map(({ type }) => type).filter((type) => pattern.test(type));

describe('statements of positions', () => {
  it('tell of the accounts that changed, as their minute ends, with zeros for one that closed', () => {
    const closing = trade(10, P, 'B', 'A', '09:01');
    const events = given(
      trade(4, P, 'A', 'Z', '09:00'),
      trade(6, P, 'A', 'Z', '09:00:59.999'),
      closing,
      make.adjust(closing, '12', '09:05'),
      make.reported(P, 'B', 10, 0, '09:06'),
    ).until('12:00');
    expect(stated(events)).toEqual(['150 put A 10/0', '150 put Z 0/10', '150 put A 0/0', '150 put B 10/0']);
    expect(timesOf(events, 'positions.stated')).toEqual([utc('09:00:59.999'), utc('09:01:59.999')]);
  });

  it('come before a cutoff, late preliminary results and final processing, in the same millisecond if need be', () => {
    const late = trade(2, P, 'A', 'Z', '18:30');
    const events = given(
      trade(1, P, 'A', 'Z', '18:00'),
      late,
      settled({}, '18:30'),
      bust(late, '19:00'),
    ).atMidnight();
    expect(typesOf(events, /^(positions|expiry.c|exercise.d)/)).toEqual([
      ...['positions.stated', 'expiry.cutoff-reached'],
      ...['positions.stated', 'exercise.determined'],
      ...['positions.stated', 'exercise.determined', 'expiry.completed'],
    ]);
    expect(stated(events).filter((line) => line.includes('A'))).toEqual([
      '150 put A 1/0',
      '150 put A 3/0',
      '150 put A 1/0',
    ]);
  });

  it("fit a broker's default limit with the longest names", () => {
    const longest = (i) => ({ member: '\u0001'.repeat(256), account: String(i).padEnd(256, '\u0001') });
    const trades = Array.from({ length: 450 }, (_, i) => trade(1, P, longest(i)));
    const statements = ofType(given(trades).until('12:00'), 'positions.stated');
    expect(statements.map(({ data }) => [data.positions.length, data.more])).toEqual([
      [200, true],
      [200, true],
      [51, undefined],
    ]);
    expect(JSON.stringify(statements[0]).length).toBeLessThan(1_000_000);
  });

  it('say what a waiting night sees, where a later day has changed it, and what an early exercise leaves', () => {
    const events = given(
      trade(10, CORN, 'A', 'B', '2018-11-19 09:00'),
      make.exercise(4, CORN, 'A', '2018-11-19 17:00'),
      trade(10, CORN, 'B', 'C', '2018-11-20 09:00'),
      settlement('ZC', '360', '2018-11-20 10:00', { date: '2018-11-19' }),
    ).until('2018-11-20 10:00');
    expect(dataOf(events, 'positions.stated')[1].positions).toMatchObject([
      { member: 'B', long: 0, short: 0, earlier: [{ before: '2018-11-20', long: 0, short: 10 }] },
      { member: 'C', long: 0, short: 10, earlier: [{ before: '2018-11-20', long: 0, short: 0 }] },
    ]);
    expect(stated(events).slice(-3)).toEqual(['350 call A 6/0', '350 call B 4/0', '350 call C 0/10']);
    expect(findingsOf(events)).toEqual([]);
  });

  it('begin with the whole book, once, in a subject that is open when the settings first ask for them', () => {
    const adopt = (version, time, config = {}) =>
      make.input('settings.adopted', settingsOf(version, rulebookFrom(config), 'spec'), time);
    const events = given(
      [trade(3, P, 'A', 'B'), trade(3, P, 'B', 'C'), trade(1, call(150)), settled({}, '13:30')],
      [adopt(2, '14:00'), adopt(3, '15:00', make.NO_CONTROLS), adopt(4, '16:00')],
      trade(1, P, 'A', 'C', '15:30'),
    ).atMidnight({ config: make.NO_CONTROLS });
    expect(stated(events)).toEqual([
      ...['150 call A 1/0', '150 call Z 0/1', '150 put A 3/0', '150 put C 0/3'],
      ...['150 put A 4/0', '150 put C 0/4'],
    ]);
    expect(timesOf(events, 'price.noted')).toEqual([utc('14:00'), utc('14:00')]);
    expect(findingsOf(events)).toEqual([]);
  });

  it('are not made under the settings of an older night, and no price is noted', () => {
    const night = given(trade(1, P), settled({}, '12:00', { final: false }), settled());
    expect(typesOf(night.atMidnight({ config: make.NO_CONTROLS }), /^(positions|price)/)).toEqual([]);
  });
});

describe('a price that decides nothing', () => {
  it('is noted, also where it came before the subject opened, and no result follows from it', () => {
    const events = given(
      settled({ wheat: '500', corn: '360' }, '2018-11-21 13:30'),
      settlement('ZW', '501', '08:00', { final: false }),
      trade(1, P),
      settlement('ZC', '358', '13:00', { final: false }),
    ).atMidnight();
    expect(
      dataOf(events, 'price.noted').map(({ future, date, price, final }) => [future, date, price, final]),
    ).toEqual([
      ['ZW', '2018-11-21', '500', true],
      ['ZC', '2018-11-21', '360', true],
      ['ZW', '2018-11-23', '501', false],
      ['ZC', '2018-11-23', '358', false],
    ]);
    expect(ofType(events, 'exercise.determined')).toEqual([]);
  });
});
