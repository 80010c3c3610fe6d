import { given } from '#test/given';
import { loaded, put, settled, settlement, spreadTraded, trade } from '#test/inputs';
import { alerts, dataOf, exercised, refusals } from '#test/results';

const MARCH = { product: 'ZCW', expiry: '2019-03' };
const [monday, tuesday, wednesday] = [19, 20, 21].map((day) => (time) => `2018-11-${day} ${time}`);
const range = (low, high) => Array.from({ length: (high - low) / 5 + 1 }, (_, i) => String(low + 5 * i));
const listed = (events, subject = 'ZCW/2018-12') =>
  dataOf(
    events.filter((event) => event.subject === subject),
    'strikes.listed',
  ).map(({ from, strikes }) => [from, strikes]);

/** A spread of 140.75 on Monday lists 90 to 190, whose tenth largest is 145 and tenth smallest 135. */
const week = (...inputs) =>
  given(
    settled({}, monday('13:30')),
    trade(1, put(140), 'A', 'Z', tuesday('08:30')),
    settled(),
    ...inputs,
  ).atMidnight();
const added = (...inputs) => listed(week(...inputs)).slice(1);

describe('10N01.E: the opening strikes', () => {
  it.each([
    ['501.25', 90, 190],
    ['501.5', 95, 195],
    ['356.5', -50, 50],
    ['356.25', -55, 45],
  ])('with wheat at %s and corn at 359 run from %i to %i, a tie going to the larger', (wheat, low, high) => {
    const events = given(
      settled({ wheat }, monday('13:30')),
      trade(1, put(0), 'A', 'Z', tuesday('09:00')),
    ).until('12:00');
    expect(listed(events)).toEqual([['2018-11-20', range(low, high)]]);
  });

  it('wait for the first settlements, and take in a revision of them', () => {
    const events = given(
      trade(1, put(400), 'A', 'Z', monday('09:00')),
      settled({}, monday('13:30')),
      settlement('ZW', '505', monday('15:00')),
      trade(1, put(400), 'A', 'Z', tuesday('09:00')),
    ).until('12:00');
    expect(listed(events)).toEqual([
      ['2018-11-20', range(90, 190)],
      ['2018-11-20', ['195']],
    ]);
    expect(alerts(events)).toEqual([]);
  });
});

describe('10N01.E: added strikes', () => {
  it.each([
    ['144.75', []],
    ['145', ['195']],
    ['161', range(195, 210)],
    ['135.25', []],
    ['135', ['85']],
    ['120', range(70, 85)],
  ])('after a trade in the spread at %s are %j, from the next business day', (price, strikes) => {
    expect(added(spreadTraded(price, wednesday('10:00')))).toEqual(
      strikes.length > 0 ? [['2018-11-23', strikes]] : [],
    );
  });

  it('are not added twice', () => {
    expect(added(spreadTraded('145', tuesday('10:00')), spreadTraded('149', tuesday('11:00')))).toEqual([
      ['2018-11-21', ['195']],
    ]);
  });

  it('go to every month that lacks them', () => {
    const march = [
      settled({ wheat: '507', corn: '370.5' }, monday('13:30'), { month: '2019-03' }),
      trade(1, put(135, MARCH), 'A', 'Z', tuesday('09:00')),
    ];
    const events = week(march, spreadTraded('130', tuesday('10:00')));
    expect(listed(events).slice(1)).toEqual([['2018-11-21', ['80', '85']]]);
    expect(listed(events, 'ZCW/2019-03')).toEqual([
      ['2018-11-20', range(85, 185)],
      ['2018-11-21', ['80']],
    ]);
  });

  it('do not follow a price that the spread could not have', () => {
    const corn = spreadTraded('145', tuesday('10:00'), { product: 'OZC', expiry: '2018-12' });
    const events = week(
      spreadTraded('14500', tuesday('10:00')),
      spreadTraded('145.1', tuesday('10:00')),
      corn,
    );
    expect([refusals(events), listed(events).length]).toEqual([
      ['implausible-price', 'off-tick-price', 'unknown-product'],
      1,
    ]);
  });
});

describe('a trade in an unlisted strike', () => {
  it('is booked and raises an alert, until the day the strike is listed', () => {
    const trades = [tuesday('11:00'), wednesday('09:00')].map((time) => trade(1, put(195), 'B', 'Z', time));
    const events = week(spreadTraded('145', tuesday('10:00')), trades);
    expect(dataOf(events, 'alert.raised')).toMatchObject([{ code: 'unlisted-strike', input: trades[0].id }]);
    expect(exercised(events).B).toBe(2);
  });

  it('raises none in a strike with a carried-in position', () => {
    expect(alerts(week(loaded(put(300), 'G', 1, 1, tuesday('09:00')), trade(1, put(300))))).toEqual([]);
  });
});
