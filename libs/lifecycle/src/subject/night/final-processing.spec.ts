import { createHash } from 'node:crypto';
import { given } from '#test/given';
import {
  abandon,
  bust,
  call,
  correction,
  decision,
  exercise,
  loaded,
  put,
  settled,
  settlement,
  trade,
  utc,
} from '#test/inputs';
import { alerts, assigned, dataOf, exercised, legs, ofType, refusals, timesOf } from '#test/results';
import { Audit } from './audit';

const P = put(150);
const sha256 = (data) => createHash('sha256').update(data).digest('hex');

describe('10N01.H, 10N02.B: legs', () => {
  it('of a put sell wheat at its settlement and buy corn at that minus the strike', () => {
    expect(legs(given(trade(50, P), settled()).atMidnight())).toEqual([
      'A sell 50 ZW at 499.75 for 0.00',
      'A buy 50 ZC at 349.75 for 23125.00',
      'Z buy 50 ZW at 499.75 for 0.00',
      'Z sell 50 ZC at 349.75 for -23125.00',
    ]);
  });

  it('of a call with a negative strike price corn above wheat', () => {
    // The real settlements of 2023-04-21: 3.5 cents in the money.
    expect(
      legs(given(trade(2, call(-5)), settled({ wheat: '661.75', corn: '663.25' })).atMidnight()),
    ).toEqual([
      'A buy 2 ZW at 661.75 for 0.00',
      'A sell 2 ZC at 666.75 for 350.00',
      'Z sell 2 ZW at 661.75 for 0.00',
      'Z buy 2 ZC at 666.75 for -350.00',
    ]);
  });

  it('cost the holder who exercises out of the money', () => {
    const events = given(trade(1, call(150)), settled(), exercise(1, call(150))).atMidnight();
    expect(legs(events)).toContain('A sell 1 ZC at 349.75 for -462.50');
  });
});

describe('final processing', () => {
  const TRADE = trade(10, P);

  it('reports every long and every short, zero included', () => {
    const events = given(trade(10, put(130)), settled()).atMidnight();
    expect([exercised(events), assigned(events), legs(events)]).toEqual([{ A: 0 }, { Z: 0 }, []]);
  });

  it('draws shorts in code point order, whatever order they traded in', () => {
    const sells = [trade(10, P, 'A', 'b'), trade(25, P, 'A', '10'), trade(15, P, 'A', 'C')];
    const events = given(sells, settled(), abandon(30, P)).atMidnight({ secret: 'example' });
    // The second vector in docs/draw.md.
    expect(assigned(events)).toEqual({ 10: 11, C: 5, b: 4 });
  });

  it('reveals the key that was committed to, and a digest and chain that anyone can check', () => {
    const events = given(TRADE, settled()).atMidnight();
    const completed = events.at(-1).data;
    expect(sha256(Buffer.from(completed.drawKey, 'hex'))).toBe(events[0].data.drawCommitment);
    expect(completed).toMatchObject({ exercised: 10, assigned: 10, legs: 4, variation: '4625.00' });

    const results = events.filter(
      ({ type, data }) => data.stage === 'final' || /^(assignment|futures-leg)/.test(type),
    );
    expect(completed.digest).toBe(
      sha256(results.map(({ type, data }) => `${type} ${JSON.stringify(data)}\n`).join('')),
    );
    events.forEach(({ chain, ...event }, i) => {
      expect([event.sequence, chain]).toEqual([
        i + 1,
        sha256((events[i - 1]?.chain ?? '') + JSON.stringify(event)),
      ]);
    });
  });

  it('is not changed by anything later', () => {
    const after = [trade(1, P, 'A', 'Z', '19:01'), bust(TRADE, '19:02'), loaded(P, 'A', 1, 0, '19:03')];
    const revisions = [settlement('ZW', '520', '19:04'), settlement('ZC', '359', '19:05')];
    const events = given(TRADE, settled(), after, revisions).atMidnight();
    expect(refusals(events)).toEqual(['expiry-closed', 'expiry-closed', 'expiry-closed']);
    expect(alerts(events)).toEqual(['settlement-after-final']);
    expect(legs(events)).toEqual(legs(given(TRADE, settled()).atMidnight()));
  });

  it('refuses a trade in an option that expired before it was ever heard of', () => {
    const events = given(trade(1, put(150, { product: 'ZCW', expiry: '2018-09' }))).atMidnight();
    expect([refusals(events), alerts(events)]).toEqual([['expiry-closed'], []]);
  });
});

describe('waiting', () => {
  it('for a price raises an alert at the cutoff, guesses nothing, and holds up no other subject', () => {
    const march = { product: 'ZCW', expiry: '2019-03' };
    const events = given(
      trade(10, P),
      settlement('ZW', '499.75'),
      settlement('ZC', '359', '13:30', { final: false }),
      trade(1, put(150, march)),
      settled({}, '2019-02-22 13:30', { month: '2019-03' }),
    ).until('2019-02-22 23:00');
    expect(ofType(events, 'alert.raised').map(({ time, data }) => [time, data.code, data.message])).toEqual(
      ['18:00', '19:00'].map((time) => [
        utc(time),
        'settlement-missing',
        'ZCW/2018-12 is waiting for the final settlement of ZC 2018-12 for 2018-11-23',
      ]),
    );
    expect(new Set(ofType(events, 'exercise.determined').map(({ subject }) => subject))).toEqual(
      new Set(['ZCW/2019-03']),
    );
  });

  it('keeps the window open, and ends the moment the price is in', () => {
    const asked = correction(abandon(3, P), '20:00');
    const events = given(
      trade(10, P),
      asked,
      decision(asked, 'accept', '20:10'),
      settled({}, '21:00'),
    ).atMidnight();
    expect(timesOf(events, 'exercise.determined')).toEqual([utc('21:00'), utc('21:00')]);
    expect(timesOf(events, 'expiry.completed')).toEqual([utc('21:00')]);
    expect(exercised(events)).toEqual({ A: 7 });
  });

  it('still runs the whole window when the price is in before its end', () => {
    const events = given(trade(10, P), settled({}, '18:15')).atMidnight();
    expect(timesOf(events, 'exercise.determined')).toEqual([utc('18:15'), utc('19:00')]);
  });

  it('ends only after every input of that millisecond', () => {
    const events = given(trade(10, P), settled({}, '21:00'), trade(1, P, 'A', 'Z', '21:00')).atMidnight();
    expect(exercised(events)).toEqual({ A: 11 });
  });

  it('for longs to equal shorts holds the whole subject, even for a series out of the money', () => {
    const day = given(
      trade(10, P),
      loaded(put(90), 'B', 5, 0),
      settled(),
      loaded(put(90), 'Y', 0, 5, '22:00'),
    );
    const waiting = day.until('21:59');
    expect(dataOf(waiting, 'alert.raised')[0].message).toContain('the 90 put has 5 more long');
    expect([alerts(waiting), legs(waiting)]).toEqual([
      ['open-interest-mismatch', 'open-interest-mismatch'],
      [],
    ]);
    expect(timesOf(day.atMidnight(), 'expiry.completed')).toEqual([utc('22:00')]);
  });
});

describe('the audit before a result is committed', () => {
  const leg = (side, quantity, variation) => ({ future: 'ZC', month: '2018-12', side, quantity, variation });

  it.each([
    [
      'exercised minus assigned in the 150 put is 1',
      (audit) => {
        audit.exercise({ ...P, long: 1, exercised: 1 });
        audit.assignment({ ...put(155), short: 1, assigned: 1 });
      },
    ],
    [
      'bought minus sold in ZC 2018-12 is -1',
      (audit) => [leg('buy', 1, '0.00'), leg('sell', 2, '0.00')].forEach((l) => audit.leg(l)),
    ],
    [
      'variation sums to 0.01',
      (audit) => [leg('buy', 1, '12.51'), leg('sell', 1, '-12.50')].forEach((l) => audit.leg(l)),
    ],
    ['more is exercised than is held', (audit) => audit.exercise({ ...P, long: 1, exercised: 2 })],
    ['more is assigned than is short', (audit) => audit.assignment({ ...P, short: 1, assigned: 2 })],
  ])('stops a night in which %s', (fault, record) => {
    const audit = new Audit('ZCW/2018-12');
    expect(() => (record(audit), audit.close())).toThrow(fault);
  });
});
