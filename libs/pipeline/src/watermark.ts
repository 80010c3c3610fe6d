import { describeSource } from '#libs/contracts';
import type { Placements } from '#libs/records';
import type { Instant } from '#libs/rules';
import {
  type Database,
  raiseWatermark,
  readClock,
  readOutlook,
  readSources,
  type StoredSource,
} from '#libs/store';

/** The position behind the last record of every input partition, by lane. */
export type LogEnds = ReadonlyMap<number, number>;

/** Whatever was received up to `time` lies before `ends`. */
export interface Sample {
  readonly time: Instant;
  readonly ends: LogEnds;
}

/** A stored position lies beyond its partition's end: the topic is not the one that was being read. */
export class LogRewound extends Error {}

const SAMPLES_KEPT = 100;

/**
 * The time up to which every lane is stored. A lane is stored up to the newest sample whose end it has
 * reached or, while it is catching up, up to `byOwnStamps` of the records it has stored.
 */
export function storedThrough(
  samples: readonly Sample[],
  sources: ReadonlyMap<number, Pick<StoredSource, 'nextPosition' | 'latestStamp'>>,
  byOwnStamps: (latestStamp: Instant) => Instant,
): Instant {
  const lanes = [...(samples.at(-1)?.ends.keys() ?? [])].map((lane) => {
    const stored = sources.get(lane);
    if (!stored) return -1;
    const reached = samples.findLast(({ ends }) => (ends.get(lane) ?? Infinity) <= stored.nextPosition);
    return Math.max(reached?.time ?? -1, byOwnStamps(stored.latestStamp));
  });
  return lanes.length > 0 ? Math.min(...lanes) : -1;
}

export interface WatermarkOptions {
  readonly rehearsal: boolean;
  /** How far a broker's clock may lag ours, or another broker's. */
  readonly skewMs: number;
  /** They must be known as far as the ends that were last read. */
  readonly placements: Placements;
}

/** A lane's records that are not yet stored. */
export interface Lag {
  readonly lane: number;
  readonly from: number;
  readonly records: number;
  /** Since when, on this process's steady clock, none of them has been. */
  readonly since: number;
}

/** Moves time forward, with or without traffic. Any number of replicas may run it. */
export class Watermark {
  private samples: Sample[] = [];
  private highest: Instant = -1;
  /** At the last look. */
  lag: Lag[] = [];

  constructor(
    private readonly database: Database,
    private readonly readEnds: () => Promise<LogEnds>,
    private readonly options: WatermarkOptions,
  ) {}

  /** Says whether anything is waiting on the watermark, or will be within `soonMs`. */
  async advance(soonMs: number): Promise<boolean> {
    const { manager } = this.database;
    const { rehearsal, skewMs } = this.options;
    // They are kept only if this look succeeds and the database has not gone back, since what is stored again must
    // not find the watermark further on than it was the first time.
    const earlier = this.samples.splice(0).slice(1 - SAMPLES_KEPT);
    const clock = await readClock(manager);
    const sources = await readSources(manager);
    const { now, nextDeadline } = await readOutlook(manager);
    // The slower of two clocks, so that one machine that runs fast cannot bring a cutoff forward.
    const time = rehearsal ? clock.rehearsalTime : Math.min(now, Date.now()) - skewMs;
    const ends = await this.readEnds();
    checkNotRewound(sources, ends);
    this.measureLag(sources, ends);

    const samples = [...(clock.watermark < this.highest ? [] : earlier), { time, ends }];
    const through = this.reach(samples, sources);
    if (through > clock.watermark) {
      // Read again, in case this transaction is with a standby that has less.
      await this.database.transaction(async (tx) =>
        raiseWatermark(tx, this.reach(samples, await readSources(tx))),
      );
    }
    [this.samples, this.highest] = [samples, Math.max(through, clock.watermark)];

    if (through < time || rehearsal) return through < time;
    const unsealed = [...sources.values()].some(({ latestStamp }) => latestStamp > through);
    return unsealed || (nextDeadline ?? Infinity) < time + soonMs;
  }

  private reach(samples: readonly Sample[], sources: ReadonlyMap<number, StoredSource>): Instant {
    const { rehearsal, skewMs, placements } = this.options;
    const { time = -1, ends = new Map<number, number>() } = samples.at(-1) ?? {};
    // More records may share the last stored one's millisecond. In a rehearsal their times are in no order.
    const byOwnStamps = (stamp: Instant) => (rehearsal ? -1 : stamp - skewMs - 1);
    const ceilings = [...ends].map(([lane, next]) =>
      placements.ceiling({ lane, from: sources.get(lane)?.nextPosition ?? 0, next }),
    );
    return Math.min(time, storedThrough(samples, sources, byOwnStamps), ...ceilings);
  }

  private measureLag(sources: ReadonlyMap<number, StoredSource>, ends: LogEnds): void {
    this.lag = [...ends].map(([lane, end]) => {
      const from = sources.get(lane)?.nextPosition ?? 0;
      const before = this.lag.find((lag) => lag.lane === lane && lag.from === from && lag.records > 0);
      return { lane, from, records: end - from, since: before?.since ?? performance.now() };
    });
  }
}

function checkNotRewound(sources: ReadonlyMap<number, StoredSource>, ends: LogEnds): void {
  for (const { lane, source, nextPosition } of sources.values()) {
    const end = ends.get(lane);
    if (end === undefined) throw new Error(`the broker did not report ${describeSource(source)}`);
    if (end < nextPosition) {
      throw new LogRewound(
        `${describeSource(source)} ends at offset ${end}, but ${nextPosition} records of it are stored: the topic was recreated or truncated`,
      );
    }
  }
}
