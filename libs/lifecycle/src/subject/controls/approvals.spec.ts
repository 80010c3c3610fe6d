import { given } from '#test/given';
import * as make from '#test/inputs';
import { findingsOf } from '#test/invariants';
import { dataOf, exercised, ofType, refusals, timesOf } from '#test/results';

const { abandon, acknowledgement, correction, decision, put, settled, settlement, trade, utc, withData } =
  make;
const P = put(150);
const holdAlerts = (events) => ofType(events, 'alert.raised').filter(({ data }) => data.dollars);

describe('a release that names the alert that its designee saw', () => {
  // Corn at 259 leaves the put out of the money, where it was in by 9.25 cents: $46,250 on a hundred.
  const held = [trade(100, P), settled({}, '2018-11-21 13:30'), settled({ corn: '259' })];
  const [shown] = holdAlerts(given(held).until('14:00'));
  const release = (time, alert = shown.id) => withData({ alert }, make.release('settlement-doubtful', time));
  const outcome = (inputs, options) => {
    const events = given(held, inputs).atMidnight(options);
    return [refusals(events), timesOf(events, 'expiry.completed')];
  };

  it('is taken, though the same doubt has been raised again since', () => {
    expect(outcome(release('19:30'))).toEqual([[], [utc('19:30')]]);
  });

  it.each([
    ['a second wrong price has come', settlement('ZW', '3997.5', '19:20')],
    ['it came in the same millisecond', settlement('ZW', '3997.5', '19:30')],
    ['the doubted price has changed', settlement('ZC', '159', '19:20')],
    ['a trade has raised the stake', trade(900, P, 'B', 'Z', '19:29:59')],
  ])('is stale if %s', (_, change) => {
    expect(outcome([change, release('19:30')])).toEqual([['stale'], []]);
  });

  it('is stale if it names any other event', () => {
    expect(outcome(release('19:30', 'ZCW/2018-12/1'))).toEqual([['stale'], []]);
  });

  it('is followed by the stake as it now is, which can then be released', () => {
    const more = [trade(900, P, 'B', 'Z', '19:30:10'), release('19:30:20')];
    const latest = holdAlerts(given(held, more).until('19:30:20')).at(-1);
    expect(latest.data.dollars).toBe('462500.00');
    expect(outcome([more, release('19:30:30', latest.id)])).toEqual([['stale'], [utc('19:30:30')]]);
  });

  it('can be made of a hold that an earlier edition raised', () => {
    const upgrade = make.input('settings.adopted', make.settings(2), '19:10');
    const latest = holdAlerts(given(held, upgrade).until('19:20', { edition: 2 })).at(-1);
    expect(outcome([upgrade, release('19:30', latest.id)], { edition: 2 })).toEqual([[], [utc('19:30')]]);
  });

  it('covered whatever was held before edition 3', () => {
    expect(outcome([settlement('ZC', '159', '19:20'), release('19:30')], { edition: 2 })).toEqual([
      [],
      [utc('19:30')],
    ]);
  });

  it('has its stake told again by the end of the minute in which that changes', () => {
    const events = given(held, trade(50, P, 'B', 'Z', '15:00:10'), trade(50, P, 'B', 'Z', '15:00:40')).until(
      '16:00',
    );
    expect(holdAlerts(events).map(({ time, data }) => [time, data.dollars])).toEqual([
      [utc('13:30'), '46250.00'],
      [utc('15:00:59.999'), '92500.00'],
    ]);
  });
});

describe('a decision that names the cost that its designee saw', () => {
  const asked = correction(abandon(50, P));
  const accept = (shown, time = '18:20') => withData(shown, decision(asked, 'accept', time));
  // It abandons all 10, at $462.50 each.
  const SHOWN = { contracts: -10, dollars: '-4625.00' };
  const night = (...inputs) => given(trade(10, P), asked, ...inputs).atMidnight();

  it('is taken while that is the cost', () => {
    const events = night(settled(), accept(SHOWN));
    expect([refusals(events), exercised(events)]).toEqual([[], { A: 0 }]);
  });

  it.each([
    ['a trade', [settled(), trade(30, P, 'A', 'Z', '18:19:59'), accept(SHOWN)]],
    ['a revised price', [settled(), settlement('ZC', '360', '18:15'), accept(SHOWN)]],
    ['the first price', [settled({}, '18:15'), accept({ dollars: null })]],
    ['a trade at the money', [settled({ corn: '349.75' }), accept({ contracts: -10, dollars: '0' })]],
  ])('is stale after %s, and the correction stays pending', (_, inputs) => {
    const events = night(inputs);
    expect([refusals(events), dataOf(events, 'correction.lapsed').length]).toEqual([['stale'], 1]);
  });
});

describe('an alert', () => {
  const slip = [trade(1, P), settled(), abandon(1, P, 'a')];
  const [{ id }] = ofType(given(slip).until('17:30'), 'alert.raised');

  it('is acknowledged by any operator, by name, also after the expiry', () => {
    const events = given(slip, acknowledgement(id, '20:00')).atMidnight();
    expect(dataOf(events, 'alert.acknowledged')).toMatchObject([{ alert: id, by: 'clerk' }]);
    expect(findingsOf(events.map((event) => JSON.stringify(event)))).toEqual([]);
  });

  it.each(['ZCW/2018-12/999', 'ZCW/2018-12/x', 'ZCW/2019-03/1', 'nothing'])('is not %s', (alert) => {
    expect(refusals(given(slip, acknowledgement(alert, '20:00')).atMidnight())).toEqual(['unknown-alert']);
  });
});
