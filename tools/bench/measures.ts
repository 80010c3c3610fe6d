import { visitConsole } from './console';
import { compare, figure, quantile, repeat, say, sayEach, spread } from './figures';
import { baseline, LiveNight } from './live-night';
import { ActiveMembers } from './members';
import { LARGE, Night, type NightSize, USUAL } from './night';
import { cutoffSeconds, drawMilliseconds, runMegabytes } from './offline';
import { type Rig, SKEW_MS } from './rig';

const pluck = <Run, Field extends keyof Run>(runs: Run[], field: Field) => runs.map((run) => run[field]);

function sayDelays(measure: string, samples: number[], allowanceMs: number): void {
  const at = (share: number) => figure(quantile(samples, share) - allowanceMs);
  const beyond = allowanceMs > 0 ? ' beyond the allowance' : '';
  say(measure, `median ${at(0.5)} ms, p99 ${at(0.99)} ms${beyond} (${samples.length} samples)`);
}

/** The trades of each run's load stay on the topic, and are part of the next run's night. */
async function playNight(rig: Rig, night: Night, withBaselines: boolean) {
  const beside = (name: string, argument: number) => (withBaselines ? baseline(rig, name, argument) : NaN);
  await rig.emptyDatabase();
  const firstAttempt = await beside('firstAttempt', 3_000);
  await rig.emptyDatabase();
  const intakeFloor = await beside('intakeFloor', night.size.trades);

  const live = await LiveNight.start(rig, night);
  const rate = night.made / (await live.catchUp());
  const cutoff = await live.cutoffUnderLoad();
  const { seconds: final, after } = await live.finalProcessing();
  const memory = live.each(({ peakMegabytes }) => peakMegabytes);
  if (withBaselines) await live.serve('console');
  const idle = withBaselines ? await live.idle(10) : {};
  await live.stop();
  const outputFloor = await beside('outputFloor', after);
  const seconds = night.size.trades / rate + cutoff.last / 1000 + final;
  return { firstAttempt, intakeFloor, rate, ...cutoff, final, outputFloor, memory, idle, seconds };
}

/** The parts of the benchmark. Each prints its own lines. */
export class Measures {
  private usualSeconds: number[] = [];

  constructor(
    private readonly rig: Rig,
    private readonly runs: number,
  ) {}

  async usual(): Promise<void> {
    const nights = await this.playNights(USUAL, true);
    const rates = pluck(nights, 'rate');
    this.usualSeconds = pluck(nights, 'seconds');
    compare(
      'Trades to positions, beside a first attempt',
      rates,
      pluck(nights, 'firstAttempt'),
      'a second',
      '30 or more',
    );
    compare(
      'Trades to positions, beside the floor',
      rates,
      pluck(nights, 'intakeFloor'),
      'a second',
      '0.6 or more',
    );
    compare(
      'finalAt to the last event, beside the floor',
      pluck(nights, 'final'),
      pluck(nights, 'outputFloor'),
      's',
      '2 or less',
    );
    const delays = {
      'Cutoff to first result, 100,000 positions': pluck(nights, 'first'),
      'Cutoff to first result, small subjects': pluck(nights, 'sideCutoffs').flat(),
      'Instruction to acknowledgement': pluck(nights, 'acknowledgements').flat(),
    };
    for (const [measure, samples] of Object.entries(delays)) sayDelays(measure, samples, SKEW_MS);
    sayEach('Idle, % of one core', pluck(nights, 'idle'));
    sayEach('Peak MB, usual night', pluck(nights, 'memory'));
    const draws = Array.from({ length: this.runs }, drawMilliseconds);
    compare(
      'The draw, beside one toss for each contract',
      pluck(draws, 'draw'),
      pluck(draws, 'coins'),
      'ms',
      'none',
    );
  }

  async large(): Promise<void> {
    if (this.usualSeconds.length === 0) await this.usual();
    const nights = await this.playNights(LARGE, false);
    compare(
      'The large night, beside the usual',
      pluck(nights, 'seconds'),
      this.usualSeconds,
      's',
      '11 or less',
    );
    sayEach('Peak MB, large night', pluck(nights, 'memory'));
  }

  /** On a night with several subjects. */
  async replicas(): Promise<void> {
    const night = await this.loaded({ trades: 50_000, positions: USUAL.positions });
    const shares = await repeat(this.runs, async () => {
      const live = await LiveNight.start(this.rig, night);
      const since = Date.now();
      await live.serve('intake 1', 'intake 2', 'engine 1', 'engine 2', 'relay');
      await live.positionsReach(since);
      await live.idle(1);
      const used = await live.processorSeconds(() => live.cutoffUnderLoad());
      await live.finalProcessing();
      await live.stop();
      return used;
    });
    sayEach('Processor seconds of two replicas, under load', shares);
  }

  /** Trades never reach the console, so these nights have only enough of them to open the positions. */
  async console(): Promise<void> {
    for (const [name, { positions }] of Object.entries({ usual: USUAL, large: LARGE })) {
      const night = await this.loaded({ trades: positions / 2, positions });
      const live = await LiveNight.start(this.rig, night);
      await live.catchUp();
      await live.cutoffUnderLoad();
      await live.finalProcessing();
      await live.stop();
      sayEach(`The console, ${name} night`, await repeat(this.runs, () => visitConsole(this.rig, night)));
    }
  }

  /** The afternoon of the usual night, while trades go on at the rate of a million in a quarter of an hour. */
  async members(): Promise<void> {
    const night = await this.loaded(USUAL);
    const members = new ActiveMembers(this.rig);
    const memory = await repeat(this.runs, async () => {
      const live = await LiveNight.start(this.rig, night);
      await live.catchUp();
      await Promise.all([live.serve('gateway', 'console'), live.settle()]);
      await members.arePositioned();
      await Promise.all([members.work(60), live.trade(60, 1_000)]);
      const megabytes = live.each(({ peakMegabytes }) => peakMegabytes);
      await live.stop();
      return megabytes;
    });
    sayDelays("A member's positions, 60 members active", members.delays.positions, 0);
    sayDelays("A member's instruction to its answer", members.delays.answers, SKEW_MS);
    sayEach('Peak MB, 60 members active', memory);
  }

  async history(): Promise<void> {
    const usual = await cutoffSeconds(this.rig, new Night(USUAL), this.runs);
    const tenfold = await cutoffSeconds(this.rig, new Night({ ...USUAL, trades: LARGE.trades }), this.runs);
    compare('Cutoff after ten times the trades', tenfold, usual, 's', '1.3 or less');
  }

  async run(): Promise<void> {
    say(
      'Peak MB of expiry run, large night',
      spread(await runMegabytes(this.rig, new Night(LARGE), this.runs)),
    );
  }

  private async playNights(size: NightSize, withBaselines: boolean) {
    const night = await this.loaded(size);
    return repeat(this.runs, () => playNight(this.rig, night, withBaselines));
  }

  private async loaded(size: NightSize): Promise<Night> {
    const night = new Night(size);
    await this.rig.loadTrades(night);
    return night;
  }
}
