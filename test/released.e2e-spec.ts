import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { EXAMPLE, expiry, readLines, run } from '#test/cli';
import { emptyDatabaseUrl, openDatabase, query } from '#test/database';
import { at, bust, chicago, withData } from '#test/inputs';
import { pipeline } from '#test/pipeline';
import { dataOf, refusals } from '#test/results';

const EVENTS = join(__dirname, 'released/wheat-corn-2018-12.events.ndjson');
/**
 * Each has the example at 18:20, with a correction pending, as the release with that last migration stored it. The
 * second also holds a preliminary price that was stamped behind the watermark.
 */
const SCHEMAS = ['1797724800000', '1797739200000'];

const example = readLines(EXAMPLE).map((line) => JSON.parse(line));
const trades = example.filter(({ type }) => type === 'trade.executed');
const decision = example.at(-1);

async function releasedDatabase(schema) {
  const url = await emptyDatabaseUrl();
  const released = await new DataSource({
    type: 'postgres',
    url,
    migrations: MIGRATIONS.slice(0, SCHEMAS.indexOf(schema) + 1),
  }).initialize();
  await released.runMigrations();
  await released.query('truncate clock, market');
  const tables = join(__dirname, `released/wheat-corn-2018-12.schema-${schema}.ndjson`);
  for (const { table, row } of readLines(tables).map((line) => JSON.parse(line)))
    await released.query(`insert into ${table} select * from json_populate_record(null::${table}, $1)`, [
      row,
    ]);
  await released.destroy();
  return url;
}

async function carryOn(schema, ...inputs) {
  const house = await pipeline({ database: await openDatabase(await releasedDatabase(schema)) });
  await house.send(inputs);
  return { events: await house.runTo('23:59:59.999'), ...house };
}

describe('a night that an earlier release published', () => {
  it('still verifies, and is still what its inputs give', async () => {
    expect((await expiry(['verify', EVENTS])).code).toBe(0);
    expect((await run(EXAMPLE)).lines).toEqual(readLines(EVENTS));
  });
});

describe.each(SCHEMAS)('a database that the release of schema %s left in the correction window', (schema) => {
  it('ends the night in the same bytes, though every trade is sent again', async () => {
    const { lines } = await carryOn(
      schema,
      trades.map((sent) => at('18:21', sent)),
      decision,
    );
    expect(lines).toEqual(readLines(EVENTS));
  });

  it('still refuses a reused id, and finds an old trade to bust', async () => {
    const reused = trades.slice(0, 2).map((sent) => at('18:21', withData({ quantity: 999 }, sent)));
    const { events } = await carryOn(
      schema,
      reused,
      bust(trades[0], '18:22'),
      bust(trades[0], '18:23'),
      decision,
    );
    expect(refusals(events)).toEqual(['late', 'id-reused', 'id-reused', 'already-busted']);
    expect(dataOf(events, 'expiry.completed')).toHaveLength(1);
  });

  it("is closed to that release's intake and engine by a migration, but not by an operator's look at it", async () => {
    const url = await releasedDatabase(schema);
    const asIntake = () => query(url, 'select latest_stamp from sources');
    const asEngine = () => query(url, 'update subjects set version = version + 1 returning name');
    const exitCodeOf = async (...args) => (await expiry(args, { DATABASE_URL: url })).code;
    expect((await expiry(['status'], { DATABASE_URL: url })).stdout).toMatch(/^C1 +ZCW\/2018-12/m);
    expect(await exitCodeOf('resend', 'ZCW/2018-12')).toBe(0);
    expect(await exitCodeOf('prune', '--before', '2019-01-01', '--dry-run')).toBe(0);
    expect([await asIntake(), await asEngine()]).not.toContainEqual([]);
    expect(await exitCodeOf('migrate')).toBe(0);
    await expect(asIntake()).rejects.toThrow('does not exist');
    await expect(asEngine()).rejects.toThrow('violates check constraint');
  });
});

describe('an input that an earlier release took in behind the watermark', () => {
  it('gets its placement recorded after the upgrade', async () => {
    const { placements } = await carryOn('1797739200000', decision);
    expect(placements.within({ lane: 1, from: 0, next: 1 })(0)).toBe(Date.parse(chicago('18:15:00.001')));
  });
});
