import { Watermark } from '#libs/pipeline';
import { DatabaseTrouble, divergedSubjects, readClock } from '#libs/store';
import { abandon, chicago, put, settled, trade } from '#test/inputs';
import { pipeline } from '#test/pipeline';
import { alerts, exercised, refusals } from '#test/results';

const P = put(150);
const [TEN, HUNDRED, ONE] = [10, 100, 1].map((quantity, i) => trade(quantity, P, 'A', 'Z', `1${i}:00`));

describe('a database that goes back under a running engine', () => {
  it.each([
    ['alone', false],
    ['while another brings the version level again', true],
  ])('books each trade once, %s', async (_, isLevelled) => {
    const house = await pipeline();
    const losses = [];
    const engine = house.newEngine({ onLoss: (subject) => losses.push(subject) });
    await house.send([TEN]);
    await house.runTo('10:30', engine);
    const restore = await house.backUp();
    await house.send([HUNDRED, ONE]);
    await house.runTo('12:30', engine);

    await restore();
    await house.send([HUNDRED, ONE, settled()]);
    if (isLevelled) await house.runTo('11:30', house.newEngine());
    expect(exercised(await house.runTo('23:00', engine))).toEqual({ A: 111 });
    expect(losses).toContain('ZCW/2018-12');
  });

  it('opens again a subject that the market remembers opening', async () => {
    const house = await pipeline();
    await house.runTo('08:00');
    const restore = await house.backUp();
    await house.send([TEN]);
    await house.runTo('10:30');

    await restore();
    await house.send([trade(1, put(150, { product: 'ZCW', expiry: '2019-03' })), TEN, settled()]);
    await house.runTo('09:30', house.newEngine());
    await house.raise('09:45');
    expect(exercised(await house.runTo('23:00'))).toEqual({ A: 10 });
  });

  it('publishes nothing of a history that differs, and goes on once it is the same again', async () => {
    const house = await pipeline();
    await house.send([TEN, settled()]);
    await house.runTo('14:00');
    const restore = await house.backUp();
    const [sent, other] = [abandon(3, P), abandon(4, P)];
    await house.send([sent]);
    await house.runTo('18:30');
    const published = [...house.lines];

    await restore();
    await house.send([other]);
    await house.runTo('23:00');
    expect(house.lines).toEqual(published);
    expect(await divergedSubjects(house.database.manager)).toEqual([
      { subject: 'ZCW/2018-12', sequence: published.length },
    ]);

    await restore();
    await house.send([sent]);
    await house.runTo('17:30');
    expect([house.lines, await divergedSubjects(house.database.manager)]).toEqual([published, []]);
    expect(exercised(await house.runTo('23:00'))).toEqual({ A: 7 });
  });

  it('is left alone while pg_restore has its tables half loaded', async () => {
    const house = await pipeline();
    await house.send([TEN, settled()]);
    await house.raise('23:00');
    await house.database.manager.query('alter index inputs_by_key rename to not_yet');
    await expect(house.newEngine().drain()).rejects.toThrow(DatabaseTrouble);
    await expect(house.send([ONE])).rejects.toThrow('it has no inputs_by_key; a restore is under way');

    await house.database.manager.query('alter index not_yet rename to inputs_by_key');
    expect(exercised(await house.runTo('23:00'))).toEqual({ A: 10 });
  });
});

describe("records that a broker's clock stamped out of order", () => {
  const [book, before, after] = [
    [TEN, ...settled()],
    trade(1, P, 'B', 'Z', '18:20'),
    abandon(3, P, 'A', '17:59'),
  ];

  /** Stores each batch, and after each lets the watermark go as far as it will. */
  async function store(house, batches) {
    const ends = new Map([[0, book.length + 2]]);
    const watermark = new Watermark(house.database, async () => new Map([...ends, [99, 1]]), {
      rehearsal: false,
      skewMs: 1_000,
      placements: house.placements,
    });
    for (const batch of batches) {
      await house.send(batch);
      await watermark.advance(0);
    }
    expect((await readClock(house.database.manager)).watermark).toBeGreaterThan(Date.parse(chicago('23:00')));
    return house.runTo('23:00');
  }

  it.each([
    ['late', [[book, before], [after]], { A: 10, B: 1 }, ['late']],
    ['in time', [[book, before, after]], { A: 7, B: 1 }, []],
  ])('stay %s, wherever the batches end when they are stored again', async (_, batches, results, refused) => {
    const house = await pipeline({ mode: 'live' });
    const restore = await house.backUp();
    const events = await store(house, batches);
    expect([exercised(events), refusals(events)]).toEqual([results, refused]);
    expect(alerts(events)).toHaveLength(refused.length);
    const published = [...house.lines];

    for (const again of [[[book], [before], [after]], [[book, before, after]]]) {
      await restore();
      await store(house, again);
      expect(house.lines.slice(-published.length)).toEqual(published);
      expect(await divergedSubjects(house.database.manager)).toEqual([]);
    }
    expect(house.lines).toHaveLength(3 * published.length);
  });

  it('have no effect until Kafka holds their placement', async () => {
    const house = await pipeline({ mode: 'live' });
    await house.send(book);
    await house.runTo('18:30');
    await house.send([after]);
    const engine = house.newEngine({ recordPlacements: () => Promise.reject(new Error('no broker')) });
    await expect(house.runTo('23:00', engine)).rejects.toThrow('no broker');
    expect(alerts(await house.published())).toEqual([]);
    expect(alerts(await house.runTo('23:00'))).toEqual(['stamped-behind-watermark']);
    expect(house.placements.within({ lane: 0, from: 0, next: 9 })(3)).toBe(
      Date.parse(chicago('18:30:00.001')),
    );
  });
});
