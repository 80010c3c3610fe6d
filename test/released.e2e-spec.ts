import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { EXAMPLE, expiry, readLines, run } from '#test/cli';
import { emptyDatabaseUrl, openDatabase, query } from '#test/database';
import { at, bust, withData } from '#test/inputs';
import { pipeline } from '#test/pipeline';
import { dataOf, refusals } from '#test/results';

const EVENTS = join(__dirname, 'released/wheat-corn-2018-12.events.ndjson');
/** The example at 18:20, with a correction pending, as the release with only the first migration stored it. */
const TABLES = join(__dirname, 'released/wheat-corn-2018-12.schema-1797724800000.ndjson');

const example = readLines(EXAMPLE).map((line) => JSON.parse(line));
const trades = example.filter(({ type }) => type === 'trade.executed');
const decision = example.at(-1);

async function releasedDatabase() {
  const url = await emptyDatabaseUrl();
  const released = await new DataSource({
    type: 'postgres',
    url,
    migrations: MIGRATIONS.slice(0, 1),
  }).initialize();
  await released.runMigrations();
  await released.query('truncate clock, market');
  for (const { table, row } of readLines(TABLES).map((line) => JSON.parse(line)))
    await released.query(`insert into ${table} select * from json_populate_record(null::${table}, $1)`, [
      row,
    ]);
  await released.destroy();
  return url;
}

async function carryOn(...inputs) {
  const house = await pipeline({ database: await openDatabase(await releasedDatabase()) });
  await house.send(inputs);
  return { events: await house.runTo('23:59:59.999'), lines: house.lines };
}

describe('a night that an earlier release published', () => {
  it('still verifies, and is still what its inputs give', async () => {
    expect((await expiry(['verify', EVENTS])).code).toBe(0);
    expect((await run(EXAMPLE)).lines).toEqual(readLines(EVENTS));
  });
});

describe('a database that an earlier release left in the correction window', () => {
  it('ends the night in the same bytes, though every trade is sent again', async () => {
    const { lines } = await carryOn(
      trades.map((sent) => at('18:21', sent)),
      decision,
    );
    expect(lines).toEqual(readLines(EVENTS));
  });

  it('still refuses a reused id, and finds an old trade to bust', async () => {
    const reused = trades.slice(0, 2).map((sent) => at('18:21', withData({ quantity: 999 }, sent)));
    const { events } = await carryOn(reused, bust(trades[0], '18:22'), bust(trades[0], '18:23'), decision);
    expect(refusals(events)).toEqual(['late', 'id-reused', 'id-reused', 'already-busted']);
    expect(dataOf(events, 'expiry.completed')).toHaveLength(1);
  });

  it("is closed to that release's intake and engine by a migration, but not by an operator's look at it", async () => {
    const url = await releasedDatabase();
    const whatBothUse = () => query(url, 'select data from facts');
    const exitCodeOf = async (...args) => (await expiry(args, { DATABASE_URL: url })).code;
    expect((await expiry(['status'], { DATABASE_URL: url })).stdout).toMatch(/^C1 +ZCW\/2018-12/m);
    expect(await exitCodeOf('resend', 'ZCW/2018-12')).toBe(0);
    expect(await exitCodeOf('prune', '--before', '2019-01-01', '--dry-run')).toBe(0);
    expect(await whatBothUse()).toHaveLength(example.length);
    expect(await exitCodeOf('migrate')).toBe(0);
    await expect(whatBothUse()).rejects.toThrow('does not exist');
  });
});
