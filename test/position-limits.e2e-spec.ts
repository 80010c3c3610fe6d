import {
  call,
  exercise,
  futuresHeld,
  optionSettlement,
  put,
  settled,
  settlement,
  trade,
  utc,
} from '#test/inputs';
import { pipeline } from '#test/pipeline';
import { dataOf, exercised, ofType } from '#test/results';

const MARCH = { product: 'ZCW', expiry: '2019-03' };
const CORN = { product: 'OZC', expiry: '2019-05' };
const monday = (time) => `2018-11-19 ${time}`;

async function until(time, inputs, config = {}) {
  const { send, runTo } = await pipeline({ config });
  await send(inputs);
  return runTo(time);
}

const breaches = (events, member = 'A') =>
  dataOf(events, 'alert.raised')
    .filter((data) => data.code === 'position-limit' && data.member === member)
    .map(
      ({ date, message }) =>
        `${date} ${message.replace(`${member} house is `, '').replace(' (10N01.F)', '')}`,
    );

const held = (quantity, series, delta) => [
  trade(quantity, series, 'A', 'Z', monday('09:00')),
  optionSettlement(series, '10', delta, monday('14:00')),
];

describe('10N01.F: position limits', () => {
  it('count options by delta, in both legs of a spread, and allow the limit itself', async () => {
    expect(breaches(await until('12:00', held(10_000, call(150, MARCH), '0.5')))).toEqual([]);
    const events = await until('12:00', held(10_001, call(150, MARCH), '0.5'));
    expect(breaches(events)).toEqual([
      '2018-11-19 5000.5 long in ZW 2019-03, above the single-month limit of 5000',
    ]);
    expect(breaches(events, 'Z')).toEqual([
      '2018-11-19 5000.5 short in ZW 2019-03, above the single-month limit of 5000',
    ]);
    expect(ofType(events, 'alert.raised')[0]).toMatchObject({
      subject: 'ZCW/2019-03',
      time: utc(monday('23:59:59.999')),
    });
  });

  it('add up all months over products and reported futures', async () => {
    // Long puts on the spread are long corn, whichever sign their delta is published with.
    const inputs = [
      held(4_000, put(150, MARCH), '0.5'),
      held(14_000, call(380, CORN), '0.5'),
      futuresHeld('A', 'ZC', '2019-07', 13_001, monday('16:00')),
    ];
    const events = await until('12:00', inputs);
    expect(breaches(events)).toEqual([
      '2018-11-19 22001 long in ZC over all months, above the all-months limit of 22000',
    ]);
    expect(ofType(events, 'alert.raised')[0].subject).toBe('OZC/2019-05');
  });

  it('net futures against options', async () => {
    const inputs = [
      held(12_000, call(150, MARCH), '0.5'),
      futuresHeld('A', 'ZW', '2019-03', -1_000, monday('16:00')),
    ];
    expect(breaches(await until('12:00', inputs))).toEqual([]);
  });

  it('count the legs of an expiry in place of its options, and block nothing', async () => {
    const events = await until('23:59:59.999', [held(5_500, put(150), '-0.8'), settled()]);
    expect(breaches(events)).toEqual([
      '2018-11-23 5500 short in ZW 2018-12, above the single-month limit of 5000',
    ]);
    expect(exercised(events)).toEqual({ A: 5_500 });
  });

  it('hold the legs to 600 once their month is spot, until a report shows them gone', async () => {
    const days = [28, 29, 30].map((day) => settlement('ZC', '360', `2018-11-${day} 13:30`));
    const inputs = [
      trade(601, put(150)),
      settled(),
      days,
      futuresHeld('A', 'ZW', '2018-12', -600, '2018-11-27 16:00'),
    ];
    expect(breaches(await until('2018-12-03 12:00', inputs))).toEqual([
      '2018-11-29 601 long in ZC 2018-12, above the spot-month limit of 600',
    ]);
  });

  it('count an early exercise once, and speak again only when a breach changes', async () => {
    const series = call(300, CORN);
    const days = [19, 20, 21].map((day) =>
      settlement('ZC', '380', `2018-11-${day} 13:30`, { month: '2019-05' }),
    );
    const events = await until('12:00', [
      held(20_000, series, '0.75'),
      days,
      exercise(4_000, series, 'A', '2018-11-21 17:00'),
    ]);
    expect(breaches(events).map((line) => line.split(' long')[0])).toEqual([
      '2018-11-19 15000',
      '2018-11-21 16000',
    ]);
  });

  it("follow today's figures once an operator adds them", async () => {
    const config = {
      tables: { positionLimits: { ZW: [{ from: '2018-01-01', singleMonth: 12_000, allMonths: 12_000 }] } },
    };
    expect(breaches(await until('12:00', held(20_000, call(150, MARCH), '0.5'), config))).toEqual([]);
  });
});
