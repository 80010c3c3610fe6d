import { resealed } from '#test/forger';
import { given } from '#test/given';
import {
  abandon,
  bust,
  call,
  exercise,
  NO_CONTROLS,
  put,
  settled,
  settlement,
  trade,
  withData,
} from '#test/inputs';
import { findingsOf as findings } from '#test/invariants';

const P = put(150);
const NIGHT = given(trade(30, P, 'A', 'Y'), trade(20, P, 'B', 'Z'), settled(), abandon(15, P)).atMidnight();
const find = (type, test = () => true) => NIGHT.find((event) => event.type === type && test(event.data));

const changing = (target, data, events = NIGHT) =>
  events.map((event) => (event.id === target.id ? { ...event, data: { ...event.data, ...data } } : event));

describe('verifying events', () => {
  it('passes a true night, with repeats, in any order, and resealed unchanged', () => {
    expect(findings([...NIGHT.slice(0, 9), ...NIGHT.slice(4)])).toEqual([]);
    expect(findings(NIGHT.toReversed())).toEqual([]);
    expect(resealed(NIGHT)).toEqual(NIGHT);
  });

  it('passes an early exercise, and an open subject', () => {
    const C = call(340, { product: 'OZC', expiry: '2018-12' });
    const week = given(
      trade(9, C, 'A', 'Y', '2018-11-20 09:00'),
      trade(9, C, 'A', 'Z', '2018-11-20 09:00'),
      settlement('ZC', '360', '2018-11-20 13:30'),
      exercise(7, C, 'A', '2018-11-20 17:00'),
      settled(),
    );
    expect([findings(week.until('12:00')), findings(week.atMidnight())]).toEqual([[], []]);
  });

  it.each(NIGHT.map((event) => [event.id, event.type]))('names %s (%s) if it is missing or changed', (id) => {
    expect(findings(NIGHT.filter((event) => event.id !== id))[0]).toContain(`${id} is missing`);
    const changed = NIGHT.map((event) =>
      event.id === id ? { ...event, data: { ...event.data, note: 1 } } : event,
    );
    expect(findings(changed)[0]).toContain(`${id} was changed or forged`);
  });

  it('names a second event under the same id, and a line that is no event', () => {
    const leg = find('futures-leg.created');
    expect(findings([...NIGHT, ...changing(leg, { quantity: 1 })])).toEqual([
      `${leg.id} comes twice with different content`,
    ]);
    expect(findings(['{', '{"id":"x"}', ...NIGHT])).toEqual([
      'line 1 is not JSON',
      expect.stringContaining('line 2 (x) is not an event'),
    ]);
  });

  it.each([
    ['a leg at another price', find('futures-leg.created'), { price: '500' }, 'price is "500", not "499.75"'],
    ['a leg on the other side', find('futures-leg.created'), { side: 'buy' }, 'side is "buy", not "sell"'],
    [
      'an ignored abandon',
      find('exercise.determined', ({ stage }) => stage === 'final'),
      { exercised: 30 },
      'exercised is 30, not 15',
    ],
    ['another key', NIGHT.at(-1), { drawKey: '0'.repeat(64) }, 'not the one committed to'],
    ['other totals', NIGHT.at(-1), { variation: '0.00' }, 'variation is "0.00"'],
  ])('sees through %s, even when resealed', (_, target, data, fault) => {
    expect(findings(resealed(changing(target, data)))[0]).toMatch(new RegExp(`^${target.id} .*${fault}`));
  });

  it('sees through a rigged draw whose legs all agree with it', () => {
    let events = NIGHT;
    for (const [member, shift] of [
      ['Y', 1],
      ['Z', -1],
    ]) {
      const assignment = find('assignment.determined', (data) => data.member === member);
      const quantity = assignment.data.assigned + shift;
      events = changing(assignment, { assigned: quantity }, events);
      for (const [future, each] of [
        ['ZW', 0],
        ['ZC', -462.5],
      ]) {
        const leg = find('futures-leg.created', (data) => data.member === member && data.future === future);
        events = changing(leg, { quantity, variation: (each * quantity).toFixed(2) }, events);
      }
    }
    expect(findings(resealed(events))).toEqual([
      expect.stringContaining('but the draw gives'),
      expect.stringContaining('but the draw gives'),
    ]);
  });

  it('sees through a doubled leg, a dropped one, and one added after the end', () => {
    const leg = find('futures-leg.created');
    expect(findings(resealed(NIGHT.toSpliced(leg.sequence, 0, leg)))[0]).toContain(
      'no exercise or assignment calls for',
    );
    expect(findings(resealed(NIGHT.toSpliced(leg.sequence - 1, 1)))[0]).toContain('has no ZW leg');
    expect(findings(resealed([...NIGHT, leg])).join()).toContain(
      "cannot come at this point in a subject's life",
    );
  });

  it('sees through a doubled key under the original chain', () => {
    const { id } = find('assignment.determined');
    const doubled = NIGHT.map((event) =>
      JSON.stringify(event).replace(event.id === id ? '"assigned"' : /$^/, '"assigned":0,"assigned"'),
    );
    expect(findings(doubled)).toEqual([
      `${id} is not written as an event is: its bytes have been changed`,
      expect.stringContaining(`${id} was changed or forged`),
    ]);
  });
});

describe('a night of an old release, forged so that its results agree with each other', () => {
  const OLD = given(
    ['B', 'C'].map((seller) => trade(10, P, 'A', seller, '2018-11-20 10:00')),
    settled(),
    abandon(10, P),
  ).atMidnight({ config: NO_CONTROLS });
  const isOf =
    (member) =>
    ({ data }) =>
      data.member === member && ('short' in data || 'origin' in data);
  const end = (events, data) => changing(OLD.at(-1), data, events);
  /** C is assigned all ten, with the legs for them, and B has these events instead of its own. */
  function allOnC(short, ofB) {
    const ten = ({ data }) =>
      'short' in data
        ? { short, assigned: 10 }
        : { quantity: 10, variation: data.future === 'ZC' ? '-4625.00' : '0.00' };
    const events = OLD.flatMap((event) =>
      isOf('C')(event)
        ? { ...event, data: { ...event.data, ...ten(event) } }
        : !isOf('B')(event)
          ? event
          : 'short' in event.data
            ? ofB(event)
            : [],
    );
    return end(events, { legs: 4 });
  }
  const instruction = OLD.find(({ type }) => type === 'instruction.accepted');
  const firstFinal = OLD.findIndex(({ data }) => data.stage === 'final');

  it.each([
    [
      'a short of 1 assigned 10',
      allOnC(1, (event) => ({ ...event, data: { ...event.data, short: 8, assigned: 0 } })),
      'assigns 10 to a short of 1',
    ],
    ['a short left out', allOnC(10, () => []), '20 long but 10 short'],
    [
      'all results removed',
      end([...OLD.slice(0, firstFinal), OLD.at(-1)], {
        exercised: 0,
        assigned: 0,
        legs: 0,
        variation: '0.00',
      }),
      'that have no final ones',
    ],
    [
      'another settlement in the totals',
      end(OLD, { settlements: OLD.at(-1).data.settlements.map((one) => ({ ...one, price: '999' })) }),
      'settlements is',
    ],
    [
      'an instruction after the cutoff',
      OLD.flatMap((event) =>
        event === instruction
          ? []
          : event.data.stage === 'preliminary'
            ? { ...instruction, time: '2018-11-24T00:55:00.000Z' }
            : event,
      ),
      'takes an instruction after the cutoff',
    ],
  ])('fails with %s', (_, events, fault) => {
    expect([findings(OLD), findings(resealed(events))[0]]).toEqual([[], expect.stringContaining(fault)]);
  });
});

describe('results that depart from the stated positions', () => {
  const events = given(trade(10, put(150)), trade(5, call(150), 'B', 'Y'), settled()).atMidnight();
  const faultsWith = (change) => findings(resealed(events.flatMap(change))).join();

  it('fail, though they agree with each other', () => {
    const renamed = (event) =>
      event.data.member === 'Y' && event.data.short ? withData({ member: 'X' }, event) : event;
    expect(faultsWith(renamed)).toContain('has a short of 5, where 0 was stated');
    const withoutCalls = (event) =>
      event.data.right === 'call' && event.type !== 'positions.stated' ? [] : event;
    expect(faultsWith(withoutCalls)).toContain('has left out stated positions in the 150 call');
    expect(faultsWith((event) => (event.type === 'positions.stated' ? [] : event))).toContain(
      'where 0 was stated',
    );
  });
});

describe('an early exercise under the settings of an older release', () => {
  it('verifies though a bust in the window takes away its only result, with no premium until midnight', () => {
    const C = call(350, { product: 'OZC', expiry: '2018-12' });
    const bought = trade(5, C, 'A', 'Z', '2018-11-20 09:00');
    const week = given(
      bought,
      settlement('ZC', '360', '2018-11-20 13:30'),
      exercise(5, C, 'A', '2018-11-20 17:00'),
      bust(bought, '2018-11-20 18:30'),
    );
    expect(findings(week.until('2018-11-21 12:00', { config: NO_CONTROLS }))).toEqual([]);
  });
});
