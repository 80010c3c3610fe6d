import { join } from 'node:path';
import { expiringChain } from '#test/chains';
import { expiry, readLines, ROOT, run, scratchFile } from '#test/cli';
import { call, loaded, put, settled, settlement, trade } from '#test/inputs';
import { findingsOf } from '#test/invariants';
import { CLOSED_WEEKDAYS, cornChain, PUBLISHED_LAST_TRADING_DAYS } from '#test/market-data';
import { alerts, dataOf, legs, ofType, refusals } from '#test/results';

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const json = async (...args) => JSON.parse((await expiry([...args, '--json'])).stdout);

/** Cents in the money. */
const worth = ({ right, strike }, price) => Math.max(0, right === 'call' ? price - strike : strike - price);

describe('corn options', () => {
  it('expire the real February and March 2011 chains on their real prices', async () => {
    const months = [
      ['2011-02', '2011-01-21', 657.25],
      ['2011-03', '2011-02-18', 709.75],
    ];
    const inputs = months.flatMap(([expiry, date, price]) => [
      ...cornChain(expiry).flatMap(({ right, strike, open }) => {
        const series = { product: 'OZC', expiry, right, strike };
        const third = Math.floor(open / 3);
        const balances = [
          ['A', third, 0],
          ['B', open - third, 0],
          ['Y', 0, open - third],
          ['Z', 0, third],
        ];
        return balances.map(([holder, long, short]) =>
          loaded(series, holder, long, short, '2011-01-12 17:00'),
        );
      }),
      settlement('ZC', price, `${date} 14:00`, { month: '2011-03' }),
    ]);
    const { code, events } = await run(inputs);

    expect(code).toBe(0);
    expect(sum(months.flatMap(([expiry]) => cornChain(expiry).map(({ open }) => open)))).toBe(972_893);
    for (const [expiry, date, price] of months) {
      const own = events.filter(({ subject }) => subject === `OZC/${expiry}`);
      const made = dataOf(own, 'futures-leg.created');
      for (const series of cornChain(expiry)) {
        for (const [origin, sign] of [
          ['exercise', 1],
          ['assignment', -1],
        ]) {
          const its = made.filter(
            (leg) =>
              leg.origin === origin && leg.right === series.right && leg.strike === String(series.strike),
          );
          const side = (series.right === 'call') === (origin === 'exercise') ? 'buy' : 'sell';
          expect(sum(its.map(({ quantity }) => quantity))).toBe(worth(series, price) > 0 ? series.open : 0);
          for (const leg of its) {
            const variation = (sign * worth(series, price) * 50 * leg.quantity).toFixed(2);
            expect(leg).toMatchObject({
              date,
              future: 'ZC',
              month: '2011-03',
              side,
              price: leg.strike,
              variation,
            });
          }
        }
      }
      const variation = sum(
        cornChain(expiry).map((series) => worth(series, price) * 50 * series.open),
      ).toFixed(2);
      expect(dataOf(own, 'expiry.completed')).toMatchObject([{ date, variation }]);
    }
  });

  it('ship the March chain as an example, with an early exercise and two contrary instructions', async () => {
    const { code, events } = await run(join(ROOT, 'examples/corn-2011-03.ndjson'));
    const [early, abandoned, contrary] = dataOf(events, 'instruction.accepted').map(
      ({ quantity }) => quantity,
    );
    const inTheMoney = sum(
      cornChain('2011-03')
        .filter((series) => worth(series, 709.75) > 0)
        .map(({ open }) => open),
    );

    expect(code).toBe(0);
    expect(dataOf(events, 'exercise-day.completed')).toMatchObject([
      { date: '2011-01-21', exercised: early },
    ]);
    expect(dataOf(events, 'expiry.completed')).toMatchObject([
      { exercised: inTheMoney - early - abandoned + contrary },
    ]);
  });

  it('expire side by side with spreads, and none waits for another', async () => {
    const subjects = [
      ['ZCW', '2018-12'],
      ['CW2010', '2018-12'],
      ['OZC', '2018-12'],
      ['OCD', '2018-12'],
    ];
    const { code, events, stderr } = await run([
      subjects.map(([product, expiry]) =>
        trade(1, put(product === 'CW2010' ? -100 : 400, { product, expiry })),
      ),
      settled(),
    ]);
    expect(ofType(events, 'expiry.completed').map(({ subject }) => subject)).toEqual([
      'CW2010/2018-12',
      'OZC/2018-12',
      'ZCW/2018-12',
    ]);
    expect([code, stderr]).toEqual([1, 'expiry: due, but still waiting: OCD/2018-12\n']);
  });
});

describe('a grain evening', () => {
  it('runs unattended on real chains and prices, each in its own unit, and verifies', async () => {
    const file = join(ROOT, 'examples/grains-2015-11-20.csv');
    const { code, events, lines, stdout } = await run(file);
    const [head, ...rows] = readLines(file).map((line) => line.split(','));
    const longs = rows.map((row) => Object.fromEntries(head.map((name, i) => [name, row[i]])));
    // The price, and the dollars that one unit of it is worth.
    const terms = { OKE: [457, 50], OZL: [27.9, 600], OZO: [251, 50], OZR: [1213, 20], OZS: [857.5, 50] };

    expect([code, alerts(events), refusals(events), findingsOf(lines)]).toEqual([0, [], [], []]);
    expect(ofType(events, 'expiry.completed')).toHaveLength(10);
    for (const [product, [price, dollars]] of Object.entries(terms)) {
      const own = longs.filter((row) => row.product === product);
      const contracts = (row) => Number(row.long) - (row.action === 'abandon' ? row.quantity : 0);
      const variation = sum(own.map((row) => Math.round(worth(row, price) * dollars * 100) * contracts(row)));
      const its = events.filter(({ subject }) => subject === `${product}/2015-12`);
      expect(dataOf(its, 'expiry.completed')).toMatchObject([{ variation: (variation / 100).toFixed(2) }]);
    }
    expect(stdout).toContain('OZL/2015-12: American options in cents a pound');
  });

  it("holds a spread on a price that another subject's option settlements contradict", async () => {
    const corn = { product: 'OZC', expiry: '2018-12' };
    const { code, stderr } = await run([
      trade(1, put(150)),
      trade(1, put(360, corn)),
      settled({ corn: '362' }),
      expiringChain(corn, '359', [350, 360], '15:00'),
    ]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/OZC\/2018-12, ZCW\/2018-12/)]);
  });

  it('warns of an option on one future that has no style', async () => {
    const products = { MINE: { name: 'Mine', futures: ['ZS'], strikeInterval: '10', strikesEachSide: 0 } };
    const config = scratchFile('config.json', JSON.stringify({ products }));
    expect(await expiry(['limits', 'ZW', '--config', config])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('products.MINE is an option on one future and has no style'),
    });
  });
});

describe('a new spread product', () => {
  it('is added by configuration alone, and expires', async () => {
    const config = {
      futures: {
        KE: {
          months: [3, 5, 7, 9, 12],
          tick: '0.25',
          dollarsPerCent: '50',
          plausible: { low: '50', high: '4000' },
        },
      },
      products: {
        KWC: { name: 'KC Wheat-Corn', futures: ['KE', 'ZC'], strikeInterval: '2.5', cutoff: '17:00' },
      },
    };
    const inputs = [
      trade(2, call('97.5', { product: 'KWC', expiry: '2018-12' })),
      settlement('KE', '461'),
      settlement('ZC', '359'),
    ];
    const { events } = await run(inputs, '--config', scratchFile('config.json', JSON.stringify(config)));
    expect(legs(events).slice(0, 2)).toEqual([
      'A buy 2 KE at 461 for 0.00',
      'A sell 2 ZC at 363.5 for 450.00',
    ]);
    expect(events.at(-1).time).toBe('2018-11-24T00:00:00.000Z');
  });
});

describe('expiry calendar', () => {
  it.each(['OCD', 'OZC', 'ZCW'])('agrees with the dates that CME published for %s', async (product) => {
    const calendar = await json('calendar', product, '--from', '2018-06', '--to', '2019-05');
    for (const [, expiry, lastTradingDay] of PUBLISHED_LAST_TRADING_DAYS.filter(
      ([name]) => name === product,
    )) {
      expect(calendar.find((row) => row.expiry === expiry)).toMatchObject({ product, lastTradingDay });
    }
  });

  it('gives an expiry to every weekday that had a corn price, and to no other', async () => {
    const weeklies = await json('calendar', 'OZC-W', '--from', '2010-01', '--to', '2024-12');
    const standard = await json('calendar', 'OZC', '--from', '2010-02', '--to', '2025-01');
    const days = Array.from({ length: 5_479 }, (_, i) => new Date(Date.UTC(2010, 0, 1 + i)))
      .filter((day) => day.getUTCDay() % 6 !== 0)
      .map((day) => day.toISOString().slice(0, 10))
      .filter((day) => !CLOSED_WEEKDAYS[day.slice(0, 4)].includes(day.slice(5)));
    expect([...weeklies, ...standard].map(({ lastTradingDay }) => lastTradingDay).sort()).toEqual(days);
  });

  it('prints JSON or a table', async () => {
    const call = ['calendar', 'CW2010', '--from', '2018-10', '--to', '2019-02'];
    const underlying = [
      { future: 'ZC', month: '2018-12' },
      { future: 'ZW', month: '2018-12' },
    ];
    expect(await json(...call)).toEqual([
      {
        product: 'CW2010',
        expiry: '2018-12',
        lastTradingDay: '2018-11-23',
        cutoffAt: '2018-11-24T00:00:00.000Z',
        underlying,
      },
    ]);
    expect((await expiry(call)).stdout).toMatch(/2018-12 +2018-11-23 +18:00 +ZC 2018-12 minus ZW 2018-12/);
  });
});

describe('expiry review and expiry limits', () => {
  const wheat =
    'review --class grains --tick 0.125 --futures-range 10 --fair-value 0.375 --delta 0.03 --side buy'.split(
      ' ',
    );

  it('review a trade by the method of its date', async () => {
    expect(await json(...wheat, '--price', "1'6", '--date', '2010-07-18')).toMatchObject({
      level: '1.75',
      outcome: 'stands',
      price: '1.75',
    });
    expect(await json(...wheat, '--price', '1.75', '--date', '2010-07-19')).toMatchObject({
      level: '1.125',
      outcome: 'adjusted',
      price: '1.125',
    });
  });

  it("show a product's row, and exit 1 on a price that fails it", async () => {
    expect(await json('limits', 'ZW')).toMatchObject({
      tick: '0.25',
      noBustRange: '10',
      dailyLimit: '30',
      from: '2007-10-11',
    });
    expect((await expiry(['limits', 'ZW', '--price', '530', '--settlement', '500'])).code).toBe(0);
    const failed = await expiry(['limits', 'ZW', '--price', '530.25', '--settlement', '500']);
    expect(failed).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/daily-limit +470 to 530 +FAILED/),
    });
  });

  it.each([
    [['limits', 'ZZ'], 'symbol "ZZ" is not one of'],
    [['calendar', 'ZZ', '--from', '2018-01', '--to', '2018-02'], 'product "ZZ" is not one of'],
    [['calendar', 'ZCW', '--from', '2019-01', '--to', '2018-02'], 'is after --to'],
    [[...wheat, '--price', '1', '--date', '2010-07-19', '--class', 'tulips'], 'class "tulips" is not one of'],
    [[...wheat, '--price', '1', '--date', '2010-07-19', '--delta', '28'], 'must be from -1 to 1'],
  ])('exit 2 on the call %j', async (args, message) => {
    expect(await expiry(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
