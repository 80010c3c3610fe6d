import {
  deadLetters,
  describeOrigin,
  describeSource,
  type InputTopic,
  originOf,
  type Outgoing,
  type ReadInput,
  readPlacement,
  type Source,
  type Unread,
  values,
} from '#libs/contracts';
import { readRecord } from '#libs/fixml';
import { addresseeOf, BEGINNING } from '#libs/lifecycle';
import { type Instant, Refusal, type Rulebook, subjectOf, type Terms, termsOf } from '#libs/rules';
import {
  advanceSource,
  claimMode,
  contentOf,
  type Database,
  holdWatermark,
  insertDeadLetters,
  insertPlacement,
  keyOf,
  lockSource,
  raiseRehearsalTime,
  readSources,
  registerSource,
  Runs,
  skipTo,
  type Tx,
} from '#libs/store';
import { Placements } from './placements';
import { TradeShapes } from './trade-shapes';

/** Where time comes from: the broker's stamps when `live`, otherwise each record's own `time`. */
export type Mode = 'live' | 'rehearsal' | 'files';

export interface InputRecord {
  readonly position: number;
  readonly bytes: Buffer;
  /** Set where its reader could make no input of it. */
  readonly fault?: Refusal | undefined;
  /** The fault lies in the broker's copy, and another may be sound. */
  readonly isDamaged?: boolean;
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

export interface IntakeOptions {
  readonly placements?: Placements;
  /** Go on without records that have left their topic or are damaged. A result that lacks inputs is wrong, so that is a choice. */
  readonly skipMissing?: boolean;
  /** Hears that the database has lost records of a source, which will be read again. */
  readonly onLoss?: (source: Source, from: number, next: number) => void;
  /** Hears of a damaged record, at which its source stands still. */
  readonly onDamage?: (where: string) => void;
}

interface Sorted {
  readonly inputs: Runs;
  readonly letters: Outgoing[];
  /** The positions of those that came out of time order, and have no placement yet. */
  readonly unrecorded: number[];
  latestStamp: Instant;
  rehearsalTime: Instant;
}

/** The engine's placements share a topic with an input. */
export function isPlacement({ bytes }: InputRecord, topic: InputTopic | undefined): boolean {
  return topic === 'expiry-settings' && readPlacement(bytes) !== undefined;
}

export function readReceived(
  { bytes, stamp, fault }: InputRecord,
  topic: InputTopic | undefined,
  mode: Mode,
): ReadInput | Unread {
  const unread = (refusal: Refusal) => ({
    refusal,
    id: undefined,
    receivedAt: mode === 'live' ? stamp : undefined,
  });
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
  private readonly shapes = new TradeShapes();
  /** By lane, how far this intake has seen it stored. */
  private readonly reached = new Map<number, { source: Source; position: number }>();
  private readonly placements: Placements;

  private constructor(
    private readonly database: Database,
    private readonly rulebook: Rulebook,
    private readonly mode: Mode,
    private readonly options: IntakeOptions,
  ) {
    this.placements = options.placements ?? new Placements();
  }

  static async open(
    database: Database,
    rulebook: Rulebook,
    mode: Mode,
    options: IntakeOptions = {},
  ): Promise<Intake> {
    const inForce = await claimMode(database.manager, mode);
    if (inForce !== mode) {
      throw new Error(
        `this database holds ${inForce} data and cannot be used in ${mode} mode; give each its own`,
      );
    }
    return new Intake(database, rulebook, mode, options);
  }

  /** Returns the position to read from. */
  resume({ lane, source, first }: SourceStart): Promise<number> {
    return this.follow({ lane, source }, async (tx) => {
      const stored = await registerSource(tx, lane, source);
      if (stored >= first) return stored;
      if (!this.options.skipMissing) {
        throw new InputsLost(
          `records were removed unread: offsets ${stored} to ${first - 1} of ${describeSource(source)} were removed before they were stored; to go on without them, start once with EXPIRY_SKIP_MISSING_INPUTS=true`,
        );
      }
      await skipTo(tx, lane, first);
      return first;
    });
  }

  /** Stores a batch if it is the one that comes next. Either way, returns the position to read on from. */
  store(whole: InputBatch): Promise<number> {
    const batch = this.soundPartOf(whole);
    const { lane } = batch;
    return this.follow(batch, async (tx) => {
      const { nextPosition, latestStamp } = await lockSource(tx, lane);
      if (nextPosition !== batch.from) return nextPosition;
      const open = (await holdWatermark(tx)) + 1;
      const sorted = this.sort(batch, open, latestStamp);
      await sorted.inputs.save(tx);
      const [from, last] = [sorted.unrecorded[0], sorted.unrecorded.at(-1)];
      if (from !== undefined && last !== undefined)
        await insertPlacement(tx, { lane, from, next: last + 1, notBefore: open });
      await advanceSource(tx, lane, batch.next, sorted.latestStamp);
      await insertDeadLetters(tx, sorted.letters);
      if (sorted.rehearsalTime >= 0) await raiseRehearsalTime(tx, sorted.rehearsalTime);
      return batch.next;
    });
  }

  /** Says whether any source has to be resumed because the database has gone back. No new record need come. */
  async hasLostRecords(): Promise<boolean> {
    const reached = [...this.reached];
    const sources = await readSources(this.database.manager);
    const lost = reached.filter(([lane, { position }]) => (sources.get(lane)?.nextPosition ?? -1) < position);
    for (const [lane, { source, position }] of lost) {
      this.reached.delete(lane);
      this.options.onLoss?.(source, sources.get(lane)?.nextPosition ?? 0, position);
    }
    return lost.length > 0;
  }

  /** Runs work that returns a stored position. Unless that is behind a batch just stored, what follows may have been stored before. */
  private async follow(
    { lane, source, next }: Pick<InputBatch, 'lane' | 'source'> & { next?: number },
    work: (tx: Tx) => Promise<number>,
  ): Promise<number> {
    const before = this.reached.get(lane)?.position ?? 0;
    const position = await this.database.transaction(work);
    if (position < before) this.options.onLoss?.(source, position, before);
    this.reached.set(lane, { source, position });
    if (position !== next) await this.placements.catchUp();
    return position;
  }

  private soundPartOf(batch: InputBatch): InputBatch {
    const index = this.options.skipMissing ? -1 : batch.records.findIndex(({ isDamaged }) => isDamaged);
    const damaged = batch.records[index];
    if (!damaged?.fault) return batch;
    this.options.onDamage?.(describeOrigin(originOf(batch.source, damaged.position)));
    return { ...batch, next: Math.max(batch.from, damaged.position), records: batch.records.slice(0, index) };
  }

  /** `open` is the earliest time that is not closed, and `latestStamp` the latest of the source before this batch. */
  private sort(batch: InputBatch, open: Instant, latestStamp: Instant): Sorted {
    const { lane, source, topic, records } = batch;
    const sorted: Sorted = {
      inputs: new Runs(),
      letters: [],
      unrecorded: [],
      latestStamp,
      rehearsalTime: -1,
    };
    const recorded = this.placements.within(batch);
    const mayBeTrades = (topic ?? 'trades') === 'trades';
    // An input takes effect at its stamp, unless that time is closed, or was when it was first stored.
    const effectOf = (position: number, at: Instant, effectiveAt = at): Instant => {
      const notBefore = recorded(position);
      // One that is in time is recorded too, if a watermark that follows the stamps before it could pass it.
      const isSteppedBack = this.mode === 'live' && at < sorted.latestStamp;
      if (notBefore < open && (at < open || (isSteppedBack && notBefore < 0)))
        sorted.unrecorded.push(position);
      return Math.max(at, effectiveAt, open, notBefore);
    };

    for (const record of records) {
      if (isPlacement(record, topic)) continue;
      const { position, bytes } = record;
      const trade = mayBeTrades && !record.fault ? this.shapes.read(bytes) : undefined;
      const stamp = this.mode === 'live' ? record.stamp : trade && values.parseInstant(trade.time ?? '');
      const listed = trade && this.listedName(trade);
      if (listed && stamp !== undefined) {
        sorted.latestStamp = Math.max(sorted.latestStamp, stamp);
        const at = effectOf(position, stamp);
        const { key, content } = trade;
        const stampedAt = at > stamp ? stamp : undefined;
        sorted.inputs.add({ at, lane, position, subject: listed, key, content, stampedAt, record: '' });
        continue;
      }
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
      const { input, receivedAt, movesClockTo = -1 } = read;
      if (input.type === 'trade.executed' && !trade) this.shapes.teach(bytes, input);
      if (this.mode !== 'live') sorted.rehearsalTime = Math.max(sorted.rehearsalTime, movesClockTo);
      if (input.type !== 'clock.advanced') {
        const subject = this.listedName(addresseeOf(input));
        const at =
          input.type === 'settings.adopted' && input.data.version === 1
            ? BEGINNING
            : effectOf(position, receivedAt, read.effectiveAt);
        sorted.inputs.add({
          at,
          lane,
          position,
          subject,
          key: keyOf(input),
          content: contentOf(input),
          stampedAt: at > receivedAt ? receivedAt : undefined,
          record: subject ? '' : bytes.toString('base64'),
        });
      } else if (this.mode === 'live') {
        const refusal = new Refusal('not-rehearsing', 'clock.advanced is taken only in a rehearsal');
        reject({ refusal, id: input.id, receivedAt });
      }
    }
    return sorted;
  }

  /** Most inputs name a listed subject. The engine routes the rest, and has the last word on all. */
  private listedName(addressee: Pick<Terms, 'product' | 'expiry'> | undefined): string {
    if (!addressee) return '';
    const name = subjectOf(addressee);
    if (this.listed.has(name)) return name;
    if (termsOf(addressee.product, addressee.expiry, this.rulebook) instanceof Refusal) return '';
    this.listed.add(name);
    return name;
  }
}
