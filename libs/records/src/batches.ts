import type { InputTopic, Source, Wrapping } from '#libs/contracts';
import type { Instant, Refusal } from '#libs/rules';

// Records as a topic or a file gives them. The transport and the pipeline know each other only by these.

export interface InputRecord {
  readonly position: number;
  readonly bytes: Buffer;
  /** Set where it has a key or headers. They are seldom wanted, so they are read only on call. */
  readonly wrapping?: (() => Wrapping) | undefined;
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

/** A partition's offsets from `from` up to, but not including, `next`. */
export interface Stretch {
  readonly partition: number;
  readonly from: number;
  readonly next: number;
}

export interface PublishedBatch extends Stretch {
  readonly records: readonly InputRecord[];
}

/** The events topic, as the relay reads it back. */
export interface EventTopic {
  /** By partition, with every record that may yet be read. */
  ends(): Promise<Map<number, number>>;
  read(stretch: Stretch): AsyncIterable<PublishedBatch>;
}
