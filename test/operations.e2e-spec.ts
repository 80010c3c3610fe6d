import { readFileSync, writeFileSync } from 'node:fs';
import { freePort } from '#libs/local-servers';
import { eventually, EXAMPLE, expiry, scratchFile } from '#test/cli';
import { backUp, emptyDatabaseUrl } from '#test/database';
import {
  abandon,
  at,
  bust,
  chicago,
  correction,
  decision,
  put,
  settled,
  trade,
  withData,
  withId,
} from '#test/inputs';
import { describeOnKafka, installation, SECRET } from '#test/kafka';
import { play, rehearsal } from '#test/rehearsal';
import { alerts, dataOf, exercised, ofType, refusals } from '#test/results';
import { clearOfMidnight, tonight } from '#test/tonight';

const P = put(150);
const MARCH = put(150, { product: 'ZCW', expiry: '2019-03' });
const NEW_SECRET = 'another secret, only for these tests';

describeOnKafka('a live night', () => {
  it('is replayed, exported and rebuilt byte for byte, across a change of settings and secret', async () => {
    await clearOfMidnight();
    const { subject, config, settled, deadlines } = tonight();
    const series = put(150, subject);
    const house = await installation({ config });
    const first = await house.serve();
    const asked = correction(abandon(7, series));
    const cutoffAt = Date.now() + 3_000;
    await house.sendAll(
      deadlines(cutoffAt, cutoffAt + 60_000),
      trade(10, series, 'A', 'Y'),
      trade(10, series, 'A', 'Z'),
      settled,
    );
    await house.sendRaw('trades', [{ value: 'not JSON' }]);
    await house.awaitEvent('expiry.cutoff-reached');
    await house.sendAll(asked, decision(asked, 'accept'), deadlines(cutoffAt, cutoffAt));
    expect(exercised(await house.awaitEvent('expiry.completed'))).toEqual({ A: 13 });
    await first.stop();

    // Under these settings the president could not have accepted the correction.
    Object.assign(house.env, {
      EXPIRY_SECRET: NEW_SECRET,
      EXPIRY_CONFIG: scratchFile('new.json', '{"designees":["deputy"]}'),
    });
    const second = await house.serve();
    // Not a trade, whose statement would come with the end of the minute.
    await house.send(abandon(1, put(150, { product: 'ZCW', expiry: '2100-03' })));
    await house.awaitEvent('expiry.opened', 2);
    await second.stop();
    const published = await house.lines();

    const replay = await expiry(['replay'], { ...house.env, DATABASE_URL: '' });
    expect(replay).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/2099-12: identical[^]*2100-03: identical/),
    });
    expect(await house.lines()).toEqual(published);

    house.env.DATABASE_URL = await emptyDatabaseUrl();
    const withoutOldSecret = await house.serve();
    await eventually(() => expect(withoutOldSecret.stderr).toContain('opened under an earlier secret'));
    await withoutOldSecret.stop();
    expect(await house.lines()).toEqual(published);

    house.env.EXPIRY_RETIRED_SECRETS = SECRET;
    await house.serve();
    await eventually(async () =>
      expect((await house.lines()).sort()).toEqual([...published, ...published].sort()),
    );
    await eventually(async () => expect(await house.lines('dead-letters')).toHaveLength(2));
    expect(new Set(await house.lines('dead-letters')).size).toBe(1);
    expect((await house.undisturbed()).sort()).toEqual(published.toSorted());
    expect((await house.expiry('verify')).code).toBe(0);
  });
});

describeOnKafka('expiry replay', () => {
  it('stops at a given time, and names a forged event, a missing secret and lost inputs', async () => {
    const { house } = await rehearsal([trade(10, P), trade(1, MARCH), settled()], '23:00');
    const early = await house.expiry('replay', '--until', chicago('12:00'));
    expect(early).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('ZCW/2018-12: identical, 2 events\n'),
    });

    const noSecret = await expiry(['replay'], { ...house.env, EXPIRY_SECRET: '' });
    expect(noSecret).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /2018-12: identical[^]*2019-03: first differs at event 1[^]*cause: the secret/,
      ),
    });

    const [leg] = ofType(await house.events(), 'futures-leg.created');
    await house.sendRaw('expiry-events', [
      { key: leg.subject, value: JSON.stringify(withData({ quantity: 11 }, leg)) },
    ]);
    const forged = await house.expiry('replay');
    expect(forged).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(`first differs at event ${leg.sequence}[^]*something else wrote it`),
    });

    const topic = house.client.nameOf('trades');
    await house.trimTrades(1);
    const trimmed = await house.expiry('replay');
    expect(trimmed).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`Retention has removed offsets 0 to 0 of ${topic}[0]`),
    });
    expect(trimmed.stdout).toContain('cause: retention has removed inputs');
  });

  it('points to the alert of a late record whose placement was never recorded', async () => {
    const { house } = await rehearsal([trade(10, P), settled()], '18:30');
    await house.sql('create rule as_before as on insert to placements do instead nothing');
    await play(house, [trade(1, P, 'A', 'Z', '17:00')], '23:00');
    const [alert] = ofType(await house.events(), 'alert.raised');
    expect(await house.expiry('replay')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`later than its stamp; see ${alert.id}`),
    });
  });

  it('gives the published bytes after a record was stamped behind the watermark, as do an export and a rebuild', async () => {
    const first = trade(10, P);
    const { house, services } = await rehearsal([first, settled()], '18:30');
    // In time by their stamps. The repeat raises no alert, but by its stamp it would open the subject sooner.
    await play(
      house,
      [abandon(4, P, 'A', '17:00'), trade(1, P, 'A', 'Z', '17:00'), at('08:00', first)],
      '23:00',
    );
    await services.stop();
    const published = await house.lines();
    const events = await house.events();
    expect([alerts(events), refusals(events), exercised(events)]).toEqual([
      ['stamped-behind-watermark', 'stamped-behind-watermark'],
      ['late'],
      { A: 11 },
    ]);

    expect(await house.expiry('replay')).toMatchObject({ code: 0 });
    expect(await house.undisturbed()).toEqual(published);
    house.env.DATABASE_URL = await emptyDatabaseUrl();
    await house.serve();
    await eventually(async () => expect(await house.lines()).toEqual([...published, ...published]));
    expect(await house.lines('dead-letters')).toEqual([]);
  });
});

describeOnKafka('a database that is restored while the services run', () => {
  it('comes to the same bytes with no new record, and each service says what has happened', async () => {
    const { house, services } = await rehearsal([trade(10, P)], '09:30');
    const restore = await backUp(house.sql);
    const before = (await house.lines()).length;
    await play(house, [trade(100, P, 'A', 'Z', '10:00'), trade(1, P, 'A', 'Z', '11:00'), settled()], '23:00');
    const published = await house.lines();
    expect(exercised(await house.events())).toEqual({ A: 111 });

    await restore();
    await eventually(async () =>
      expect(await house.lines()).toEqual([...published, ...published.slice(before)]),
    );
    for (const service of ['intake', 'engine'])
      expect(services.stderr).toMatch(new RegExp(`"service":"${service}".*the database has gone back`));
    expect(services.stderr).toContain('more is published than the database holds');
  });
});

describeOnKafka('a rebuild that does not give the published events', () => {
  it.each([
    ['others', 1],
    ['fewer', 3],
  ])('but %s stops that subject with an alarm, and the rest go on', async (_, lost) => {
    const trades = ['A', 'B', 'C', 'D'].map((buyer) => trade(10, P, buyer));
    const { house, services } = await rehearsal([trades, trade(1, MARCH), settled()], '23:00');
    await services.stop();
    const december = async () => (await house.lines()).filter((line) => line.includes('"ZCW/2018-12"'));
    const published = await december();
    const head = JSON.parse(published.at(-1)).id;
    await house.trimTrades(lost);
    // More than make up for the events of the trade that is lost.
    const late = Array.from({ length: lost === 1 ? 20 : 0 }, () => abandon(1, P, 'A', '23:30'));

    const address = `127.0.0.1:${await freePort()}`;
    Object.assign(house.env, {
      DATABASE_URL: await emptyDatabaseUrl(),
      EXPIRY_SKIP_MISSING_INPUTS: 'true',
      EXPIRY_MONITORING: address,
    });
    await house.sendAll(late);
    await house.expiry(
      'publish',
      scratchFile('none.ndjson', ''),
      '--advance-clock',
      chicago('2018-11-24 09:00'),
    );
    const rebuilt = await house.serve();
    await eventually(() =>
      expect(rebuilt.stderr).toContain(`does not arrive at the published event ${head};`),
    );
    await house.awaitEvent(
      'premium.determined',
      ofType(published.map(JSON.parse), 'premium.determined').length + 2,
    );

    expect(await december()).toEqual(published);
    expect(await house.expiry('status')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`STOPPED`),
    });
    expect(await (await fetch(`http://${address}/metrics`)).text()).toContain('expiry_diverged_subjects 1\n');
  });
});

describeOnKafka('an operator can safely', () => {
  it('publish inputs again, and reset the consumer group either way', async () => {
    const { house, services } = await rehearsal(EXAMPLE, '23:00');
    const published = await house.lines();
    await play(house, EXAMPLE, '23:10');
    expect(await house.lines()).toEqual(published);
    await services.stop();

    for (const [earliest, time] of [
      [true, '23:20'],
      [false, '23:30'],
    ]) {
      await house.send(trade(1, MARCH, 'A', 'Z', time));
      await house.admin((admin) =>
        admin.resetOffsets({ groupId: house.client.groupId, topic: house.client.nameOf('trades'), earliest }),
      );
      const again = await house.serve();
      await play(house, [], time);
      await again.stop();
    }
    expect(
      await house.sql(`select long::int from positions where subject = 'ZCW/2019-03' and member = 'A'`),
    ).toEqual([{ long: 2 }]);
    expect((await house.lines()).filter((line) => line.includes('"ZCW/2018-12"'))).toEqual(published);
  });

  it("send a subject's events again, and prune it without changing what later inputs give", async () => {
    const open = trade(3, MARCH);
    const expired = trade(10, P);
    const { house } = await rehearsal([expired, open, settled()], '23:00');
    const december = async () => (await house.lines()).filter((line) => line.includes('"ZCW/2018-12"'));
    const published = await december();
    expect((await house.expiry('resend', 'ZCW/2018-12', '--from', '3')).code).toBe(0);
    await eventually(async () => expect(await december()).toEqual([...published, ...published.slice(2)]));
    await play(house, [], '2018-11-26 09:00');

    expect((await house.expiry('prune', '--before', '2018-11-23')).stdout).toContain('Pruned 0 subjects');
    expect((await house.expiry('prune', '--before', '2018-11-26')).stdout).toContain(
      `ZCW/2018-12: removed ${published.length} events`,
    );
    expect(await house.expiry('resend', 'ZCW/2018-12')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('pruned'),
    });
    const later = [expired, withId(expired.id, trade(5, MARCH)), bust(expired), trade(1, P)];
    await play(house, [open, later.map((sent) => at('2018-11-26 09:30', sent))], '2018-11-26 10:00');
    expect(await house.sql(`select long::int from positions where member = 'A'`)).toEqual([{ long: 3 }]);
    expect(JSON.parse((await december()).at(-1))).toMatchObject({
      sequence: published.length + 2,
      data: { code: 'expiry-closed' },
    });
    expect(refusals(await house.events()).sort()).toEqual(['expiry-closed', 'expiry-closed', 'id-reused']);
    expect(await house.expiry('replay')).toMatchObject({ code: 0 });
  });

  it('list dead letters, mend them and resubmit them', async () => {
    const { house } = await rehearsal([trade(10, P), settled()], '12:00');
    const mistyped = withData({ action: 'abandonn' }, abandon(4, P));
    await house.sendRaw('instructions', [{ value: JSON.stringify(mistyped, undefined, 2) }]);
    await play(house, [], '12:01');

    const file = scratchFile('mend.ndjson');
    const listed = await house.expiry('dead-letters', '--code', 'malformed', '--extract', file);
    expect(listed.stdout).toMatch(new RegExp(`malformed +${mistyped.id} .*@0: data.action must be one of`));
    writeFileSync(file, readFileSync(file, 'utf8').replace('abandonn', 'abandon'));
    await play(house, file, '23:00');
    expect(exercised(await house.events())).toEqual({ A: 6 });
  });

  it('see a hold with the dollars at stake, and release it', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const house = await installation({ rehearsal: true, settings: { EXPIRY_MONITORING: address } });
    await house.serve();
    await play(house, [trade(10, put(1500)), settled()], '14:00');
    // The put is 1,359.25 cents in the money.
    expect(await house.expiry('status')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/strike-doubtful +679,625.00 +ZCW\/2018-12 is held: the 1500 put/),
    });
    const metrics = async () => (await fetch(`http://${address}/metrics`)).text();
    expect(await metrics()).toContain(
      'expiry_held_dollars{subject="ZCW/2018-12",code="strike-doubtful"} 679625\n',
    );

    expect((await house.expiry('release', 'ZCW', 'strike-doubtful', '--by', 'president')).code).toBe(2);
    expect((await house.expiry('release', 'ZCW/2018-12', 'strike-doubtful', '--by', 'president')).code).toBe(
      0,
    );
    await play(house, [], '19:00');
    expect([exercised(await house.events()), (await house.expiry('status')).code]).toEqual([{ A: 10 }, 0]);
    expect(await metrics()).toContain('expiry_holds 0\n');
  });

  it('see what is pending or waiting, decide a correction and move a deadline', async () => {
    const asked = correction(abandon(4, P));
    const { house } = await rehearsal([trade(10, P), asked], '19:30');
    const waiting = await house.expiry('status');
    expect(waiting.code).toBe(1);
    expect(waiting.stdout).toMatch(
      new RegExp(`2018-11-23 +waiting .*settlement-missing[^]*${asked.id} .*abandon 4 +clerical-error`),
    );

    await house.expiry('decide', asked.id, 'accept', '--by', 'president');
    await house.expiry(
      'reschedule',
      'ZCW',
      '--date',
      '2018-11-23',
      '--final-at',
      chicago('21:00'),
      '--by',
      'president',
    );
    await play(house, settled({}, '20:00'), '20:30');
    expect(JSON.parse((await house.expiry('status', '--json')).stdout)).toMatchObject({
      subjects: [{ days: [{ phase: 'window', finalAt: '2018-11-24T03:00:00.000Z' }] }],
      corrections: [],
    });
    await play(house, [], '21:00');
    expect(dataOf(await house.events(), 'expiry.completed')).toMatchObject([{ exercised: 6 }]);
  });
});
