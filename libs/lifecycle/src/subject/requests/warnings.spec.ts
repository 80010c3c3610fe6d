import { given } from '#test/given';
import {
  abandon,
  bust,
  call,
  correction,
  decision,
  exercise,
  loaded,
  NO_CONTROLS,
  put,
  reschedule,
  settled,
  settlement,
  trade,
  utc,
} from '#test/inputs';
import { alerts, dataOf, exercised, ofType, timesOf } from '#test/results';

const CORN = { product: 'OZC', expiry: '2018-12' };
const [C, P] = [call(350, CORN), put(150)];
const [monday, tuesday] = [19, 20].map((day) => (time) => `2018-11-${day} ${time}`);
const night = (...inputs) => given(...inputs).atMidnight();
const restated = (events) =>
  ofType(events, 'exercise.restated').map(({ time, data }) => [time, data.member, data.exercised, data.long]);

describe('a preliminary result is restated', () => {
  const book = [trade(50, P), settled(), abandon(20, P)];

  it('by a correction that changes it, with the fields of a result', () => {
    const [same, other] = [correction(abandon(20, P)), correction(abandon(2, P))];
    const events = night(book, same, other, decision(same, 'accept'), decision(other, 'accept', '18:25'));
    const [first] = dataOf(events, 'exercise.determined');
    expect(dataOf(events, 'exercise.restated')).toEqual([
      { ...first, exercised: 48, basis: 'correction', input: other.id },
    ]);
  });

  it('by a trade and by its bust, down to nothing', () => {
    const late = trade(50, P, 'B', 'A', '18:10');
    expect(restated(night(book, late, bust(late, '18:20')))).toEqual([
      [utc('18:10'), 'A', 0, 0],
      [utc('18:10'), 'B', 50, 50],
      [utc('18:20'), 'A', 30, 50],
      [utc('18:20'), 'B', 0, 0],
    ]);
  });

  it('by a revised price, which leaves a quarter of an hour that no designee can shorten', () => {
    const revised = settlement('ZC', '349', '18:59');
    const events = night(book, revised, reschedule({ finalAt: '19:00' }, '19:05'));
    expect([restated(events), timesOf(events, 'expiry.completed')]).toEqual([
      [[utc('18:59'), 'A', 0, 50]],
      [utc('19:14')],
    ]);
    expect(dataOf(events, 'expiry.rescheduled')[0]).toMatchObject({
      input: revised.id,
      finalAt: utc('19:14'),
    });
  });

  it('not by a price that changes no result, nor under the settings of an old night', () => {
    const quiet = [
      night(book, settlement('ZC', '358', '18:59')),
      given(book, settlement('ZC', '349', '18:59')).atMidnight({ config: NO_CONTROLS }),
    ];
    for (const events of quiet)
      expect([restated(events), timesOf(events, 'expiry.completed')]).toEqual([[], [utc('19:00')]]);
  });
});

describe('an instruction', () => {
  it('names the one that it replaces, and warns if the rest is exercised all the same', () => {
    const [first, second] = [abandon(20, P), exercise(80, P, 'A', '17:01')];
    const events = night(trade(100, P), settled(), first, second, trade(9, put(100)), exercise(5, put(100)));
    expect(
      dataOf(events, 'instruction.accepted').map(({ replaces, warnings }) => [replaces, warnings]),
    ).toEqual([
      [undefined, []],
      [undefined, ['out-of-the-money']],
      [first.id, ['rest-is-automatic']],
    ]);
    expect(exercised(events)).toEqual({ A: 100 });
  });

  it.each([
    ['11', '011'],
    ['303/House', '303'],
    ['3O3', '303'],
    ['111.0', '111'],
  ])('from %s, which holds nothing, names %s', (typed, meant) => {
    const events = night(trade(10, P, meant), settled(), abandon(4, P, typed));
    expect(dataOf(events, 'instruction.accepted')[0].warnings).toEqual(['exceeds-position', 'no-position']);
    expect(dataOf(events, 'alert.raised')).toMatchObject([
      { code: 'no-position', message: expect.stringContaining(`meant for ${meant} house?`) },
    ]);
  });
});

describe('an alert tells', () => {
  const first = trade(10, C, 'A', 'B', monday('10:00'));
  const early = [
    first,
    settlement('ZC', '361', monday('13:30')),
    exercise(10, C, 'A', monday('15:00')),
    settled(),
  ];
  const told = (events) => dataOf(events, 'alert.raised').map(({ code, member }) => `${code} ${member}`);

  it('of a bust of contracts that are futures by now, whatever has been traded since', () => {
    const expected = ['bust-after-exercise A', 'bust-after-exercise B'];
    expect(told(night(early, bust(first, tuesday('10:00'))))).toEqual(expected);
    expect(
      told(night(early, trade(10, C, 'A', 'B', tuesday('09:00')), bust(first, tuesday('10:00')))),
    ).toEqual(expected);
    expect(
      told(night(early, trade(10, C, 'A', 'B', monday('11:00')), bust(first, tuesday('10:00')))),
    ).toEqual([]);
  });

  it.each([
    ['16:00', '18:00'],
    ['18:30', '19:00'],
  ])('of an early notice whose position is sold at %s', (sold, alerted) => {
    const events = night(early, trade(10, C, 'D', 'A', monday(sold)));
    expect([told(events), timesOf(events, 'alert.raised')]).toEqual([
      ['notice-without-effect A'],
      [utc(monday(alerted))],
    ]);
  });

  // On 4 February 2019, September 2019 had not ended, and the March options ended on Friday the 22nd.
  it.each([
    ['OCD', '2020-09', '2020-10'],
    ['OCD-W', '2019-03-01', '2019-03-08'],
    ['OZC', '2024-03', '2024-04'],
  ])('of an expiry of %s beyond %s, which is booked', (product, last, beyond) => {
    const opening = (expiry) =>
      given(loaded(call(350, { product, expiry }), 'A', 1, 1, '2019-02-04 10:00')).until('2019-02-04 11:00');
    expect([alerts(opening(last)), alerts(opening(beyond))]).toEqual([[], ['unlisted-expiry']]);
  });
});
