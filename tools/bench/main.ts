import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { removeServersOnSignal } from '#libs/local-servers';
import { messageOf } from '#libs/settings';
import { baseline, LiveNight } from './live-night';
import { LARGE, Night, type NightSize, USUAL } from './night';
import { cutoffSeconds, drawMilliseconds, runMegabytes } from './offline';
import { Process, Rig, SKEW_MS } from './rig';

const PARTS = ['usual', 'replicas', 'console', 'history', 'large', 'run'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' } },
});
const runs = Number(values.runs);
const wanted = (part: string) => positionals.length === 0 || positionals.includes(part);

const quantile = (samples: number[], share: number) =>
  samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1] ?? NaN;
const median = (samples: number[]) => quantile(samples, 0.5);
const figure = (value: number) => Number(value.toPrecision(3)).toLocaleString('en-US');
const say = (measure: string, result: string) => process.stdout.write(`${measure.padEnd(46)} ${result}\n`);
const byService = (samples: Record<string, number>[], unit: string) =>
  Object.keys(samples[0] ?? {})
    .map((name) => `${name} ${figure(median(samples.map((sample) => sample[name] ?? NaN)))}${unit}`)
    .join(', ');

function compare(measure: string, ours: number[], theirs: number[], unit: string, target: string): void {
  const [a, b] = [median(ours), median(theirs)];
  say(measure, `${figure(a / b)}x (${figure(a)} beside ${figure(b)} ${unit}; target ${target})`);
}

async function playNights(rig: Rig, size: NightSize, withBaselines: boolean) {
  const results = [];
  const night = new Night(size);
  await rig.loadTrades(night);
  for (let run = 0; run < runs; run++) {
    const beside = async (name: string, argument: number) =>
      withBaselines ? baseline(rig, name, argument) : NaN;
    await rig.emptyDatabase();
    const firstAttempt = await beside('firstAttempt', 3_000);
    await rig.emptyDatabase();
    const intakeFloor = await beside('intakeFloor', size.trades);

    // The trades of each run's load stay on the topic, and are part of the next run's night.
    const live = await LiveNight.start(rig, night);
    const rate = night.made / (await live.catchUp());
    const cutoff = await live.cutoffUnderLoad();
    const final = await live.finalProcessing();
    const memory = live.each(({ peakMegabytes }) => peakMegabytes);
    const idle = withBaselines ? await live.idle(10) : {};
    await live.stop();
    const seconds = size.trades / rate + cutoff.last / 1000 + final.seconds;
    results.push({
      firstAttempt,
      intakeFloor,
      rate,
      cutoff,
      final: final.seconds,
      outputFloor: await beside('outputFloor', final.after),
      memory,
      idle,
      seconds,
    });
  }
  return results;
}

async function nights(rig: Rig): Promise<void> {
  const usual = await playNights(rig, USUAL, true);
  const rates = usual.map(({ rate }) => rate);
  compare(
    'Trades to positions, beside a first attempt',
    rates,
    usual.map(({ firstAttempt }) => firstAttempt),
    'trades/s',
    '30 or more',
  );
  compare(
    'Trades to positions, beside the floor',
    rates,
    usual.map(({ intakeFloor }) => intakeFloor),
    'trades/s',
    '0.6 or more',
  );
  compare(
    'finalAt to the last event, beside the floor',
    usual.map(({ final }) => final),
    usual.map(({ outputFloor }) => outputFloor),
    's',
    '2 or less',
  );
  const delays = {
    'Cutoff to first result, 100,000 positions': usual.map(({ cutoff }) => cutoff.first),
    'Cutoff to first result, small subjects': usual.flatMap(({ cutoff }) => cutoff.sideCutoffs),
    'Instruction to acknowledgement': usual.flatMap(({ cutoff }) => cutoff.acknowledgements),
  };
  for (const [measure, samples] of Object.entries(delays)) {
    const beyond = (share: number) => figure(quantile(samples, share) - SKEW_MS);
    say(
      measure,
      `median ${beyond(0.5)} ms, p99 ${beyond(0.99)} ms beyond the allowance (${samples.length} samples)`,
    );
  }
  say(
    'Idle, of one core',
    byService(
      usual.map(({ idle }) => idle),
      '%',
    ),
  );
  say(
    'Peak memory, usual night',
    byService(
      usual.map(({ memory }) => memory),
      ' MB',
    ),
  );
  const draws = Array.from({ length: runs }, drawMilliseconds);
  compare(
    'The draw, beside one toss for each contract',
    draws.map(({ draw }) => draw),
    draws.map(({ coins }) => coins),
    'ms',
    'none',
  );
  if (!wanted('large')) return;

  const large = await playNights(rig, LARGE, false);
  compare(
    'The large night, beside the usual',
    large.map(({ seconds }) => seconds),
    usual.map(({ seconds }) => seconds),
    's',
    '11 or less',
  );
  say(
    'Peak memory, large night',
    byService(
      large.map(({ memory }) => memory),
      ' MB',
    ),
  );
}

/** Each replica's share of its service's processor time, on a night with several subjects. */
async function replicas(rig: Rig): Promise<void> {
  const night = new Night({ trades: 50_000, positions: USUAL.positions });
  await rig.loadTrades(night);
  const live = await LiveNight.start(rig, night);
  const since = Date.now();
  await live.serve('intake 1', 'intake 2', 'engine 1', 'engine 2', 'relay');
  await live.positionsReach(since);
  await live.idle(1);
  const before = live.each(({ cpuSeconds }) => cpuSeconds);
  await live.cutoffUnderLoad();
  const used = live.each(({ cpuSeconds }) => cpuSeconds);
  await live.finalProcessing();
  await live.stop();
  const work = Object.fromEntries(
    Object.entries(used).map(([name, cpu]) => [name, cpu - (before[name] ?? 0)]),
  );
  say('Processor time of two replicas, under load', byService([work], ' s'));
}

/** Trades never reach the console, so these nights have only enough of them to open the positions. */
async function consoleViews(rig: Rig): Promise<void> {
  for (const [name, { positions }] of Object.entries({ usual: USUAL, large: LARGE })) {
    const night = new Night({ trades: positions / 2, positions });
    await rig.loadTrades(night);
    const live = await LiveNight.start(rig, night);
    await live.catchUp();
    await live.cutoffUnderLoad();
    await live.finalProcessing();
    const { seconds, slowest } = await live.console();
    const memory = live.each(({ peakMegabytes }) => peakMegabytes).console ?? NaN;
    await live.stop();
    say(
      `The console, ${name} night`,
      `read and verified in ${figure(seconds)} s; slowest view ${figure(slowest)} ms; ${figure(memory)} MB (one run)`,
    );
  }
}

async function bench(): Promise<void> {
  const unknown = positionals.find((part) => !PARTS.includes(part));
  if (unknown !== undefined || !(runs >= 1))
    throw new Error(`usage: npm run bench -- [--runs N] [${PARTS.join(' ')}]`);
  say(
    'Machine',
    `${cpus().length} x ${cpus()[0]?.model}, ${figure(totalmem() / 2 ** 30)} GiB, Node ${process.version}; medians of ${runs}`,
  );
  const rig = await Rig.start();
  if (wanted('usual') || wanted('large')) await nights(rig);
  if (wanted('replicas')) await replicas(rig);
  if (wanted('console')) await consoleViews(rig);
  if (wanted('history')) {
    const usual = await cutoffSeconds(rig, new Night(USUAL), runs);
    const tenfold = await cutoffSeconds(rig, new Night({ ...USUAL, trades: LARGE.trades }), runs);
    compare('Cutoff after ten times the trades', tenfold, usual, 's', '1.3 or less');
  }
  if (wanted('run'))
    say(
      'Peak memory of expiry run, large night',
      `${figure(await runMegabytes(rig, new Night(LARGE)))} MB (one run)`,
    );
  await Promise.all([rig.kafka.server.remove(), rig.postgres.server.remove()]);
}

removeServersOnSignal(() => Promise.all([...Process.running].map((running) => running.stop())));
bench().catch((error: unknown) => {
  process.stderr.write(`bench: ${messageOf(error)}\n`);
  process.kill(process.pid, 'SIGTERM');
});
