import { readdirSync, readFileSync } from 'node:fs';
import {
  eventually,
  EXAMPLE,
  EXPIRY,
  expiry,
  ndjson,
  run,
  scratchFile,
  scratchFolder,
  start,
  startExpiry,
} from '#test/cli';
import { abandon, call, chicago, put, settled, settlement, trade, withData } from '#test/inputs';
import { EXPIRY_DAYS } from '#test/market-data';
import { dataOf, exercised, legs, ofType, refusals } from '#test/results';

const P = put(150);

describe('expiry run', () => {
  it('plays the December 2018 example', async () => {
    const { code, stdout, events } = await run(EXAMPLE);
    expect(code).toBe(0);
    // 9.25 cents in the money is $462.50 a contract. The assignments are the first vector in docs/draw.md.
    expect(legs(events)).toEqual([
      '101/customer sell 30 ZW at 499.75 for 0.00',
      '101/customer buy 30 ZC at 349.75 for 13875.00',
      '303 sell 18 ZW at 499.75 for 0.00',
      '303 buy 18 ZC at 349.75 for 8325.00',
      '202 buy 23 ZW at 499.75 for 0.00',
      '202 sell 23 ZC at 349.75 for -10637.50',
      '404/customer buy 15 ZW at 499.75 for 0.00',
      '404/customer sell 15 ZC at 349.75 for -6937.50',
      '505 buy 10 ZW at 499.75 for 0.00',
      '505 sell 10 ZC at 349.75 for -4625.00',
    ]);
    expect(refusals(events)).toEqual(['late']);
    for (const text of [
      'a spread of 140.75',
      'refused as late',
      'correction accepted by president',
      '-10,637.50',
    ]) {
      expect(stdout).toContain(text);
    }
  });

  it('gives the right legs on every real expiry day', async () => {
    // In quarter cents and whole numbers, apart from the product's arithmetic.
    const days = EXPIRY_DAYS.map(([month, date, wheat, corn]) => {
      const spread = wheat * 4 - corn * 4;
      const below = Math.floor(spread / 20) * 5;
      return { month, date, wheat, corn, spread, strikes: [below - 5, below, below + 5] };
    });
    const inputs = days.flatMap(({ month, date, wheat, corn, strikes }) => [
      ...strikes.flatMap((strike) =>
        [call, put].map((series) =>
          trade(3, series(strike, { product: 'ZCW', expiry: month }), 'A', 'Z', `${date} 09:00`),
        ),
      ),
      ...settled({ wheat, corn }, `${date} 13:30`, { month }),
    ]);
    const { code, events } = await run(inputs);

    expect(code).toBe(0);
    expect(ofType(events, 'expiry.completed')).toHaveLength(21);
    for (const { month, wheat, spread, strikes } of days) {
      const expected = [1, -1].flatMap((sign) =>
        strikes
          .filter((strike) => sign * (spread - strike * 4) > 0)
          .flatMap((strike) => {
            const dollars = ((sign * (spread - strike * 4) * 3 * 50) / 4).toFixed(2);
            const [first, second] = sign > 0 ? ['buy', 'sell'] : ['sell', 'buy'];
            return [
              `A ${first} 3 ZW at ${wheat} for 0.00`,
              `A ${second} 3 ZC at ${wheat - strike} for ${dollars}`,
              `Z ${second} 3 ZW at ${wheat} for 0.00`,
              `Z ${first} 3 ZC at ${wheat - strike} for -${dollars}`,
            ];
          }),
      );
      expect(legs(events.filter(({ subject }) => subject === `ZCW/${month}`))).toEqual(expected);
    }
  });

  it('draws a seed when it is given none, and prints one that repeats the run byte for byte', async () => {
    const output = scratchFile('events.ndjson');
    const { stdout } = await expiry(['run', EXAMPLE, '--events', output], {
      TZ: 'Asia/Tokyo',
      LANG: 'tr_TR',
    });
    const again = await run(EXAMPLE, '--seed', /--seed (\w+)/.exec(stdout)[1]);
    expect(readFileSync(again.output, 'utf8')).toBe(readFileSync(output, 'utf8'));
  });

  it('names the line of each bad input, keeps its bytes, goes on, and exits 1', async () => {
    const unknown = withData({ product: 'ZZ' }, trade(1, P));
    const inputs = [
      trade(10, P),
      '{"id":"T2",',
      '',
      trade(1, put(152)),
      unknown,
      settled(),
      settlement('ZW', '500.1'),
    ];
    const { code, stderr, events, file } = await run(inputs);

    expect(code).toBe(1);
    expect(stderr).toContain(`${file}:2: the record is not valid JSON`);
    expect(stderr).toContain(
      `${file}:4: strike 152 is not a multiple of 5 cents, which ZCW requires (10N01.E)`,
    );
    expect(stderr).toContain(`${file}:5: product "ZZ" is not one of`);
    expect(stderr).toContain(`${file}:8: price 500.1 is not a multiple of 0.25 cents`);
    const letters = dataOf(events, 'input.rejected').filter(({ origin }) => origin);
    expect(
      letters.map(({ origin, bytes }) => [origin.line, Buffer.from(bytes, 'base64').toString()]).slice(0, 2),
    ).toEqual([
      [2, '{"id":"T2",'],
      [5, JSON.stringify(unknown)],
    ]);
    expect(exercised(events)).toEqual({ A: 10 });
  });

  it('exits 1 while a due expiry waits, but 0 if time stops in the window', async () => {
    const [waiting, early] = await Promise.all([
      run([trade(10, P)]),
      run([trade(10, P), settled({}, '20:00')], '--until', chicago('18:30')),
    ]);
    expect([waiting.code, waiting.stderr]).toEqual([1, 'expiry: due, but still waiting: ZCW/2018-12\n']);
    expect([early.code, early.events.at(-1).time]).toEqual([0, '2018-11-24T00:00:00.000Z']);
    expect(early.stdout).toContain('Not applied: 2 inputs');
  });

  it('takes a configuration from a pipe, which can be read only once', async () => {
    const piped = `echo "$0" | "$@" calendar ZCW --from 2018-12 --to 2018-12 --config /dev/stdin`;
    const config = '{"products":{"ZCW":{"cutoff":"16:00"}}}';
    const { stdout } = await start('/bin/sh', ['-c', piped, config, process.execPath, EXPIRY]).ended;
    expect(stdout).toMatch(/2018-11-23 +16:00/);
  });

  it('merges several files by time, and takes a configuration', async () => {
    const trades = scratchFile('trades.ndjson', ndjson([trade(10, P), settled()]));
    const config = scratchFile('config.json', '{"products":{"ZCW":{"cutoff":"16:00"}}}');
    const { events } = await run(
      [abandon(9, P, 'A', '17:00'), abandon(1, P, 'A', '15:00')],
      trades,
      '--config',
      config,
    );
    expect([exercised(events), refusals(events)]).toEqual([{ A: 9 }, ['late']]);
  });

  it("keeps a member's text as text, in the database and on the terminal", async () => {
    const holder = { member: `\u001b[2J'); drop table facts; --`, account: '\\N\t"é😀"\n\\.' };
    const { events, stdout } = await run([trade(10, P, holder), abandon(1, P, holder), settled()]);
    expect(dataOf(events, 'futures-leg.created')[0]).toMatchObject({ ...holder, quantity: 9 });
    expect(stdout).toContain('\\u001b[2J');
    expect(stdout).not.toContain('\u001b');
  });

  it.each([
    [['run'], "missing required argument 'file'"],
    [['run', 'nowhere.ndjson'], 'nowhere.ndjson: cannot be opened'],
    [['run', EXAMPLE, '--until', 'tonight'], 'RFC 3339'],
    [['run', EXAMPLE, '--events', EXAMPLE], 'is one of the input files'],
    [['run', EXAMPLE, '--events', '/nowhere/events'], 'cannot be written'],
    [['run', EXAMPLE, '--config', EXAMPLE], 'cannot be read as JSON configuration'],
    [['serve', 'kitchen'], 'there is no service "kitchen"'],
    [['dance'], "unknown command 'dance'"],
  ])('exits 2 on the call %j', async (args, message) => {
    expect(await expiry(args)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('leaves no server or data behind on %s', async (signal) => {
    const folder = scratchFolder({ open: true });
    const file = scratchFile('many.ndjson', ndjson(Array.from({ length: 30_000 }, () => trade(1, P))));
    const running = startExpiry(['run', file], { TMPDIR: folder });
    const server = await eventually(() => {
      const pid = readFileSync(`${folder}/${readdirSync(folder)[0]}/data/postmaster.pid`, 'utf8').split('\n');
      expect(pid[7]).toMatch(/ready/);
      return Number(pid[0]);
    });
    const { code } = await running.stop(signal);

    expect(code).toBe({ SIGINT: 130, SIGTERM: 143, SIGKILL: null }[signal]);
    await eventually(() => expect(readdirSync(folder)).toEqual([]), signal === 'SIGKILL' ? 30_000 : 0);
    expect(() => process.kill(server, 0)).toThrow('ESRCH');
  });
});
