import { eventually, EXAMPLE, expiry, ndjson, run, scratchFile } from '#test/cli';
import { abandon, chicago, decision, input, put, trade } from '#test/inputs';
import { describeOnKafka, installation, SECRET } from '#test/kafka';
import { dataOf, exercised, ofType } from '#test/results';
import { clearOfMidnight, sleepUntil, tonight } from '#test/tonight';

describeOnKafka('the services on Kafka', () => {
  it('give the example the same bytes as expiry run', async () => {
    const house = await installation({ rehearsal: true });
    const services = await house.serve();
    expect(await house.expiry('publish', EXAMPLE, '--advance-clock', chicago('23:59:59.999'))).toMatchObject({
      code: 0,
    });
    await house.awaitEvent('expiry.completed');

    expect(await house.lines()).toEqual((await run(EXAMPLE, '--seed', SECRET)).lines);
    const { code, stderr } = await services.stop();
    expect(code).toBe(0);
    expect(stderr).toContain('REHEARSAL');
    expect(stderr).not.toContain(SECRET);
  });

  it('fire the cutoff and final processing by themselves, with no traffic', async () => {
    await clearOfMidnight();
    const { subject, config, settled, deadlines } = tonight();
    const house = await installation({ config });
    await house.serve();
    const cutoffAt = Date.now() + 4_000;
    await house.sendAll(deadlines(cutoffAt, cutoffAt + 500), trade(10, put(150, subject)), settled);

    const events = await house.awaitEvent('expiry.completed');
    expect(Date.now()).toBeGreaterThan(cutoffAt + 500);
    expect(Date.parse(ofType(events, 'expiry.cutoff-reached')[0].time)).toBe(cutoffAt);
    expect(exercised(events)).toEqual({ A: 10 });
  });

  it('count an instruction sent in time while intake was down, and not a backdated one', async () => {
    await clearOfMidnight();
    const { subject, config, settled, deadlines } = tonight();
    const series = put(150, subject);
    const house = await installation({ config });
    const [intake] = await Promise.all([house.serve('intake'), house.serve('engine', 'relay')]);
    await house.sendAll(trade(10, series, 'A'), trade(10, series, 'B'), settled);
    await house.awaitEvent('expiry.opened');
    const cutoffAt = Date.now() + 8_000;
    await house.send(deadlines(cutoffAt, cutoffAt + 500));
    await house.awaitEvent('expiry.rescheduled');
    expect((await intake.stop()).code).toBe(0);

    expect(await house.send(abandon(3, series, 'A'), { partition: 1 })).toBeLessThan(cutoffAt);
    await sleepUntil(cutoffAt + 2_000);
    const early = cutoffAt - 5_000;
    const backdated = { ...abandon(4, series, 'B'), time: new Date(early) };
    await house.send(backdated, { timestamp: String(early) });
    expect(ofType(await house.events(), 'expiry.cutoff-reached')).toEqual([]);

    await house.serve('intake');
    const events = await house.awaitEvent('input.rejected');
    expect(exercised(events, 'preliminary')).toEqual({ A: 7, B: 10 });
    expect(exercised(events)).toEqual({ A: 7, B: 10 });
    expect(dataOf(events, 'input.rejected')).toMatchObject([{ input: backdated.id, code: 'late' }]);
  });

  it('make dead letters of bad records, with their bytes and origin, and go on', async () => {
    const series = put(150, { product: 'ZCW', expiry: '2099-12' });
    const house = await installation();
    const bad = [
      Buffer.of(0xff, 0, 0xfe),
      null,
      Buffer.alloc(950_000, '{'),
      Buffer.from(JSON.stringify(decision({ id: 'C1' }, 'accept'))),
      Buffer.from(JSON.stringify(trade(1, series, 'A\0'))),
    ];
    for (const value of bad) await house.sendRaw('trades', [{ partition: 1, value }]);
    await house.send(trade(1, series), { partition: 1 });
    await house.send(input('clock.advanced', { to: '2100-01-01T00:00:00Z' }, '09:00'));
    await house.serve();

    await house.awaitEvent('expiry.opened');
    const all = await eventually(async () => {
      const found = await house.events('dead-letters');
      expect(found).toHaveLength(7);
      return found;
    });
    const letters = ofType(all, 'input.rejected').sort((a, b) => (a.data.message < b.data.message ? -1 : 1));
    const origin = (offset) => ({
      topic: house.client.nameOf('trades'),
      partition: 1,
      offset: String(offset),
    });
    expect(letters.map(({ data }) => data)).toMatchObject([
      { code: 'not-rehearsing' },
      ...['malformed', 'malformed', 'malformed', 'wrong-topic', 'malformed'].map((code, i) => ({
        code,
        origin: origin(i),
      })),
    ]);
    letters.slice(1).forEach(({ id }, i) => {
      const parts = all
        .filter((letter) => letter.id.startsWith(id))
        .map(({ data }) => Buffer.from(data.bytes, 'base64'));
      expect(Buffer.concat(parts).equals(bad[i] ?? Buffer.alloc(0))).toBe(true);
    });
  });

  it("refuse to start on a topic that keeps the sender's time, or on none", async () => {
    const house = await installation();
    const name = house.client.nameOf('instructions');
    const configEntries = [{ name: 'message.timestamp.type', value: 'CreateTime' }];
    await house.admin((admin) => admin.alterConfigs({ resources: [{ type: 2, name, configEntries }] }));

    const wrong = await house.expiry('serve', 'intake');
    expect(wrong).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`topic ${name} has message.timestamp.type=CreateTime`),
    });
    const missing = await expiry(['serve', 'relay'], { ...house.env, EXPIRY_TOPIC_PREFIX: 'nothing' });
    expect(missing).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no topic nothing.expiry-events'),
    });
  });

  it('are sent nothing by expiry publish if any line is malformed', async () => {
    const house = await installation();
    const file = scratchFile('inputs.ndjson', ndjson([trade(1, put(150)), '{}']));
    expect(await house.expiry('publish', file)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(':2: type is missing'),
    });
    expect(await house.lines('trades')).toEqual([]);
  });
});

describe('a live service', () => {
  it('refuses to start without a secret', async () => {
    const env = { DATABASE_URL: process.env.TEST_DATABASE_URL, KAFKA_BROKERS: '127.0.0.1:1' };
    expect(await expiry(['serve'], env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('EXPIRY_SECRET is not set'),
    });
  });
});
