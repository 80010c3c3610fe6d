import { describeSource, type Source } from '#libs/contracts';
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
}

/** Moves time forward, with or without traffic. Any number of replicas may run it. */
export class Watermark {
  private samples: Sample[] = [];
  /** Records not yet stored, by partition, at the last look. */
  lag: { source: Source; records: number }[] = [];

  constructor(
    private readonly database: Database,
    private readonly readEnds: () => Promise<LogEnds>,
    private readonly options: WatermarkOptions,
  ) {}

  /** Says whether anything is waiting on the watermark, or will be within `soonMs`. */
  async advance(soonMs: number): Promise<boolean> {
    const { manager } = this.database;
    const { rehearsal, skewMs } = this.options;
    const clock = await readClock(manager);
    const sources = await readSources(manager);
    const { now, nextDeadline } = await readOutlook(manager);
    // The slower of two clocks, so that one machine that runs fast cannot bring a cutoff forward.
    const time = rehearsal ? clock.rehearsalTime : Math.min(now, Date.now()) - skewMs;
    const ends = await this.readEnds();
    checkNotRewound(sources, ends);
    this.lag = [...sources.values()].map(({ lane, source, nextPosition }) => ({
      source,
      records: (ends.get(lane) ?? 0) - nextPosition,
    }));

    this.samples = [...this.samples.slice(1 - SAMPLES_KEPT), { time, ends }];
    // More records may share the last stored one's millisecond. In a rehearsal their times are in no order.
    const byOwnStamps = (stamp: Instant) => (rehearsal ? -1 : stamp - skewMs - 1);
    const through = Math.min(time, storedThrough(this.samples, sources, byOwnStamps));
    if (through > clock.watermark) await this.database.transaction((tx) => raiseWatermark(tx, through));

    if (through < time || rehearsal) return through < time;
    const unsealed = [...sources.values()].some(({ latestStamp }) => latestStamp > through);
    return unsealed || (nextDeadline ?? Infinity) < time + soonMs;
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
