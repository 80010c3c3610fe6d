import { countFactsAfter, pruneSubject } from '#libs/store';
import * as make from '#test/inputs';
import { at, bust, chicago, put, settled, trade, withData, withId } from '#test/inputs';
import { pipeline } from '#test/pipeline';
import { seeded, seeds } from '#test/random';
import { dataOf, exercised, ofType, refusals } from '#test/results';

const P = put(150);
const MARCH = { product: 'ZCW', expiry: '2019-03' };

/** One contract for A at each of these minutes past ten. */
const tradesAt = (...minutes) => minutes.map((minute) => trade(1, P, 'A', 'Z', `10:${minute}`));

/** The subject is open, with 100 contracts for A, so the trades that follow stay in their blocks. */
async function opened(...inputs) {
  const house = await pipeline();
  await house.send([trade(100, P, 'A', 'Z', '2018-11-19 08:00'), ...inputs, settled()], 9);
  await house.runTo('2018-11-19 08:30');
  const blocks = async () =>
    (
      await house.database.manager.query('select size from facts where size > 1 order by at, lane, position')
    ).map(({ size }) => size);
  return { ...house, blocks };
}

describe('trades in blocks', () => {
  it('are booked up to the watermark and no further, by an engine that is new each time', async () => {
    const { send, runTo, newEngine, database, blocks } = await opened();
    await send(tradesAt(10, 20, 30, 50), 0);
    await send(tradesAt(15, 25, 55), 1);
    const seen = [];
    for (const time of ['10:09', '10:20', '10:24', '10:40', '10:55']) {
      await runTo(time, newEngine());
      const [{ long }] = await database.manager.query(`select long from positions where member = 'A'`);
      seen.push([long, await countFactsAfter(database.manager, Date.parse(chicago(time)))]);
    }
    // The two settlements are yet to come as well.
    expect(seen).toEqual([
      [100, 9],
      [103, 6],
      [103, 6],
      [105, 4],
      [107, 2],
    ]);
    expect(await blocks()).toEqual([4, 3]);
  });

  it('count in the preliminary results only if they came by the cutoff', async () => {
    const { send, runTo, blocks } = await opened();
    await send(
      ['17:59', '18:00', '18:00:00.001', '19:00', '19:00:00.001'].map((time) => trade(1, P, 'A', 'Z', time)),
    );
    const events = await runTo('23:00');
    expect([exercised(events, 'preliminary'), exercised(events)]).toEqual([{ A: 102 }, { A: 104 }]);
    expect([refusals(events), await blocks()]).toEqual([['expiry-closed'], [5]]);
  });

  it('can be busted while the subject is in the middle of their block', async () => {
    const { send, runTo } = await opened();
    const trades = tradesAt(10, 20, 30, 40);
    await send(trades, 0);
    await runTo('10:25');
    await send([bust(trades[1], '10:26'), bust(trades[3], '10:27')], 1);
    const events = await runTo('23:00');
    expect([exercised(events), refusals(events)]).toEqual([{ A: 103 }, ['unknown-trade']]);
  });

  it.each([
    ['the same content', 1, { A: 103 }, []],
    ['other content', 50, { A: 152 }, ['id-reused']],
  ])(
    'give way to an earlier trade with their id and %s that is stored later',
    async (_, quantity, held, refused) => {
      const { send, runTo } = await opened();
      const trades = tradesAt(10, 20, 30);
      await send(trades, 0);
      await runTo('10:15');
      await send([at('10:16', withData({ quantity }, trades[2]))], 1);
      const events = await runTo('23:00');
      expect([exercised(events), refusals(events)]).toEqual([held, refused]);
    },
  );

  it('are booked once when partitions bring the same ids at the same moment, in opposite orders', async () => {
    const { send, runTo } = await opened();
    // Long enough that a claim fails with most of its text still on the way.
    const trades = Array.from({ length: 5_000 }, (_, i) =>
      withId(`\t\\${i}\n`.padEnd(250, 'é'), trade(1, P)),
    );
    await Promise.all([send(trades, 0), send(trades.toReversed(), 1), send([trades, trades[0]], 2)]);
    const events = await runTo('23:00');
    expect([exercised(events), refusals(events)]).toEqual([{ A: 5_100 }, []]);
  });

  it('end at midnight, so that a day with nothing but trades has its limits checked', async () => {
    const series = make.call(150, MARCH);
    const { send, runTo, blocks } = await opened(
      make.optionSettlement(series, '10', '0.5', '2018-11-19 08:10'),
    );
    const days = ['19', '19', '20', '20'];
    await send(days.map((day) => trade(3_000, series, 'B', 'Y', `2018-11-${day} 09:00`)));
    const breaches = dataOf(await runTo('12:00'), 'alert.raised').filter(({ member }) => member === 'B');
    expect(breaches).toMatchObject([{ date: '2018-11-20', message: expect.stringContaining('6000 long') }]);
    expect(await blocks()).toEqual([2, 2]);
  });

  it('leave out a trade that is out of order in its partition', async () => {
    const { send, runTo, blocks } = await opened();
    await send(tradesAt(20, 10, 30));
    await send(tradesAt(11, 12, 40, 41));
    expect([exercised(await runTo('23:00')), await blocks()]).toEqual([{ A: 107 }, [2, 2]]);
  });

  it('are pruned with their ids, but for an id that an open subject holds too', async () => {
    const { send, runTo, database } = await opened();
    const march = trade(7, put(150, MARCH), 'B', 'Y', '09:00');
    await send([...tradesAt(10, 20), withId(march.id, trade(1, P, 'A', 'Z', '10:30'))], 0);
    await send([march], 1);
    await runTo('23:00');
    expect(await database.transaction((tx) => pruneSubject(tx, 'ZCW/2018-12'))).toMatchObject({ facts: 4 });
    expect(await database.manager.query('select id from trade_ids')).toEqual([{ id: march.id }]);

    await send([at('23:10', march), trade(1, put(150, MARCH), 'B', 'Y', '23:10')], 1);
    await runTo('23:30');
    expect(await database.manager.query(`select long from positions where member = 'B'`)).toEqual([
      { long: 8 },
    ]);
  });
});

/** Three days of trades in three subjects and three partitions, with a few inputs that name or repeat them. */
function busyDays({ pick, between, chance, below }) {
  const times = [
    '21 09:00',
    '21 23:59:59.999',
    '22 00:00',
    '23 09:00',
    '23 09:01',
    '23 18:00',
    '23 18:30',
    '23 19:01',
  ];
  const time = () => `2018-11-${pick(times)}`;
  const holder = () => pick(['A', 'B', 'C', 'D/"é\\']);
  const series = () =>
    put(
      chance(3) ? 152 : pick([145, 150]),
      pick([make.DECEMBER, make.DECEMBER, MARCH, { product: 'OZC', expiry: '2018-12' }]),
    );
  const some = (most, one) => Array.from({ length: between(1, most) }, one);
  const trades = Array.from({ length: 200 }, () =>
    trade(between(1, 9), series(), holder(), holder(), time()),
  );
  const inputs = [
    trades,
    settled(),
    some(3, () => bust(pick(trades), time())),
    some(3, () => make.adjust(pick(trades), '12', time())),
    some(3, () => at(time(), pick(trades))),
    some(3, () => at(time(), withData({ quantity: 77 }, pick(trades)))),
    some(9, () => make.abandon(between(1, 40), series(), holder(), time())),
  ].flat();
  const partitions = [[], [], []];
  for (const sent of inputs.sort((a, b) => Date.parse(a.time) - Date.parse(b.time)))
    partitions[below(3)].push(sent);
  return partitions;
}

describe('busy days', () => {
  it.each(seeds(8))(
    'of seed %i give the same bytes from blocks as from a row for each trade',
    async (seed) => {
      const random = seeded(seed);
      const partitions = busyDays(random);
      const [inRows, inBlocks] = [await pipeline({ mode: 'live' }), await pipeline({ mode: 'live' })];
      for (const [lane, log] of partitions.entries()) for (const sent of log) await inRows.send([sent], lane);
      const expected = await inRows.runTo('23:00');

      const engines = [1, 3, 1_000].map((pageSize) => inBlocks.newEngine({ pageSize }));
      while (partitions.some((log) => log.length > 0)) {
        const lane = random.below(3);
        await inBlocks.send(partitions[lane].splice(0, random.between(1, 25)), lane);
        const unread = partitions.flatMap((log) => log.slice(0, 1)).map(({ time }) => Date.parse(time) - 1);
        await inBlocks.raise(Math.min(Date.parse(chicago('23:00')), ...unread));
        await Promise.all(engines.filter(() => random.chance(50)).map((engine) => engine.step()));
      }
      await inBlocks.runTo('23:00');

      expect(inBlocks.lines.toSorted()).toEqual(inRows.lines.toSorted());
      expect(ofType(expected, 'expiry.completed')).toHaveLength(2);
      const hasBlocks = async ({ database }) =>
        (await database.manager.query('select from facts where size > 1')).length > 0;
      expect([await hasBlocks(inRows), await hasBlocks(inBlocks)]).toEqual([false, true]);
    },
  );
});
