import {
  deadLetters,
  describeSource,
  type InputTopic,
  originOf,
  type Outgoing,
  type ReadInput,
  type Source,
  type Unread,
} from '#libs/contracts';
import { readRecord } from '#libs/fixml';
import { addresseeOf, BEGINNING } from '#libs/lifecycle';
import { type Instant, Refusal, type Rulebook, subjectOf, type Terms, termsOf } from '#libs/rules';
import {
  advanceSource,
  claimMode,
  type Database,
  holdWatermark,
  insertDeadLetters,
  type NewFact,
  nextPositionOf,
  raiseRehearsalTime,
  registerSource,
  skipTo,
  storeArrivals,
} from '#libs/store';

/** Where time comes from: the broker's stamps when `live`, otherwise each record's own `time`. */
export type Mode = 'live' | 'rehearsal' | 'files';

export interface InputRecord {
  readonly position: number;
  readonly bytes: Buffer;
  /** Set where a file's reader could make no input of it. */
  readonly fault?: Refusal | undefined;
  /** The broker's append time. */
  readonly stamp?: Instant | undefined;
}

/** The records of one source from position `from` up to, but not including, `next`. */
export interface InputBatch {
  readonly lane: number;
  readonly source: Source;
  readonly topic?: InputTopic;
  readonly from: number;
  readonly next: number;
  readonly records: readonly InputRecord[];
}

/** A source, and the first position that it still holds. */
export interface SourceStart {
  readonly lane: number;
  readonly source: Source;
  readonly first: number;
}

/** Inputs that were never stored have left their topic. No retry will bring them back. */
export class InputsLost extends Error {
  readonly retriable = false;
}

interface Sorted {
  readonly facts: NewFact[];
  readonly letters: Outgoing[];
  latestStamp: Instant;
  rehearsalTime: Instant;
}

export function readReceived(
  { bytes, stamp, fault }: InputRecord,
  topic: InputTopic | undefined,
  mode: Mode,
): ReadInput | Unread {
  const unread = (refusal: Refusal) => ({ refusal, id: undefined, receivedAt: undefined });
  if (fault) return unread(fault);
  if (mode !== 'live') return readRecord(bytes, { topic });
  if (stamp !== undefined) return readRecord(bytes, { topic, receivedAt: stamp });
  return unread(
    new Refusal(
      'not-stamped',
      "the record bears its sender's time: the topic was not set to LogAppendTime when it came",
    ),
  );
}

/** Validates batches and stores them. It makes no decision that depends on another input. */
export class Intake {
  private readonly listed = new Set<string>();

  private constructor(
    private readonly database: Database,
    private readonly rulebook: Rulebook,
    private readonly mode: Mode,
  ) {}

  static async open(database: Database, rulebook: Rulebook, mode: Mode): Promise<Intake> {
    const inForce = await claimMode(database.manager, mode);
    if (inForce !== mode) {
      throw new Error(
        `this database holds ${inForce} data and cannot be used in ${mode} mode; give each its own`,
      );
    }
    return new Intake(database, rulebook, mode);
  }

  /** Returns the position to read from. A result that lacks inputs is wrong, so going without is a choice. */
  async resume({ lane, source, first }: SourceStart, { skipMissing = false } = {}): Promise<number> {
    const { manager } = this.database;
    const stored = await registerSource(manager, lane, source);
    if (stored >= first) return stored;
    if (!skipMissing) {
      throw new InputsLost(
        `offsets ${stored} to ${first - 1} of ${describeSource(source)} were removed before they were stored; to go on without them, start once with EXPIRY_SKIP_MISSING_INPUTS=true`,
      );
    }
    await skipTo(manager, lane, first);
    return first;
  }

  /** Stores a batch if it is the one that comes next. Either way, returns the position to read on from. */
  store(batch: InputBatch): Promise<number> {
    const { facts, letters, latestStamp, rehearsalTime } = this.sort(batch);
    return this.database.transaction(async (tx) => {
      const before = await advanceSource(tx, batch, latestStamp);
      if (!before) return nextPositionOf(tx, batch.lane);
      const watermark = await holdWatermark(tx);
      const displaced = (fact: NewFact) => ({ ...fact, at: watermark + 1, stampedAt: fact.at });
      await storeArrivals(
        tx,
        facts.map((fact) => (fact.at > watermark || fact.at === BEGINNING ? fact : displaced(fact))),
        before.latestStamp,
      );
      await insertDeadLetters(tx, letters);
      if (rehearsalTime >= 0) await raiseRehearsalTime(tx, rehearsalTime);
      return batch.next;
    });
  }

  private sort({ lane, source, topic, records }: InputBatch): Sorted {
    const sorted: Sorted = { facts: [], letters: [], latestStamp: -1, rehearsalTime: -1 };
    for (const record of records) {
      const { position, bytes } = record;
      const reject = (unread: Unread) =>
        sorted.letters.push(...deadLetters(unread, originOf(source, position), bytes));
      const read = readReceived(record, topic, this.mode);
      // When an engine was started says nothing of which day a file is about.
      if (this.mode === 'live' || !('input' in read) || read.topic !== 'expiry-settings') {
        sorted.latestStamp = Math.max(sorted.latestStamp, read.receivedAt ?? -1);
      }
      if ('refusal' in read) {
        reject(read);
        continue;
      }
      const { input, receivedAt } = read;
      if (input.type !== 'clock.advanced') {
        const route = this.routeOf(addresseeOf(input));
        const at = input.type === 'settings.adopted' && input.data.version === 1 ? BEGINNING : receivedAt;
        sorted.facts.push({ at, lane, position, input, route, bytes: route ? undefined : bytes });
      } else if (this.mode === 'live') {
        const refusal = new Refusal('not-rehearsing', 'clock.advanced is taken only in a rehearsal');
        reject({ refusal, id: input.id, receivedAt });
      } else {
        sorted.rehearsalTime = Math.max(sorted.rehearsalTime, Date.parse(input.data.to));
      }
    }
    return sorted;
  }

  /** Most inputs name a listed subject. The engine routes the rest, and has the last word on all. */
  private routeOf(addressee: Pick<Terms, 'product' | 'expiry'> | undefined): string | undefined {
    if (!addressee) return undefined;
    const name = subjectOf(addressee);
    if (this.listed.has(name)) return name;
    if (termsOf(addressee.product, addressee.expiry, this.rulebook) instanceof Refusal) return undefined;
    this.listed.add(name);
    return name;
  }
}
