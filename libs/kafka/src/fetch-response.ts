import { type Decoder, internals } from './internals';
import { At, checksumOf, countOf, UNCOUNTED_BYTES } from './record-batch';

/** A record batch as the broker holds it. kafkajs takes it for one message, with the offset of its last record. */
export interface PackedBatch {
  readonly offset: string;
  readonly bytes: Buffer;
  /** Its bytes are not those that were written, so not even its header is to be believed. */
  readonly isDamaged: boolean;
  /** A transaction's marker, or the records of one that was aborted. */
  readonly isVoid: boolean;
}

export interface FetchedPartition {
  readonly messages: PackedBatch[];
}

interface Aborted {
  readonly producerId: string;
  readonly firstOffset: number;
}

const IN_TRANSACTION = 0x10;
const MARKER = 0x20;

export const firstOffsetOf = (batch: Buffer) => Number(batch.readBigInt64BE());

/** The last may be cut short by the limit on a fetch, and is left for the next. */
function* wholeBatches(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start + At.records <= bytes.length;) {
    const end = start + Math.max(At.records, UNCOUNTED_BYTES + bytes.readInt32BE(start + At.length));
    if (end <= bytes.length) yield bytes.subarray(start, end);
    start = end;
  }
}

function batchesOf(bytes: Buffer, aborted: readonly Aborted[]): PackedBatch[] {
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<string>();
  return Array.from(wholeBatches(bytes), (batch) => {
    const first = firstOffsetOf(batch);
    for (let next; (next = upcoming.at(-1)) && next.firstOffset <= first; upcoming.pop())
      aborting.add(next.producerId);
    const attributes = batch.readInt16BE(At.attributes);
    const producerId = String(batch.readBigInt64BE(At.producerId));
    if (attributes & MARKER) aborting.delete(producerId);

    const isDamaged = batch[At.version] !== 2 || checksumOf(batch) !== batch.readUInt32BE(At.checksum);
    const span = batch.readInt32BE(At.lastOffsetDelta);
    return {
      offset: String(first + (isDamaged ? Math.max(0, Math.min(span, countOf(batch) - 1)) : span)),
      bytes: batch,
      isDamaged,
      isVoid: Boolean(attributes & MARKER || (attributes & IN_TRANSACTION && aborting.has(producerId))),
    };
  });
}

function readPartition(from: Decoder) {
  const offset = () => from.readInt64().toString();
  const header = {
    partition: from.readInt32(),
    errorCode: from.readInt16(),
    highWatermark: offset(),
    lastStableOffset: offset(),
    logStartOffset: offset(),
    aborted: from.readArray(() => ({ producerId: offset(), firstOffset: Number(offset()) })),
    preferredReadReplica: from.readInt32(),
  };
  const messages = batchesOf(from.readBytes() ?? Buffer.alloc(0), header.aborted);
  return { ...header, abortedTransactions: [], messages };
}

/**
 * kafkajs unpacks a whole fetch at once, without a limit or a checksum, and a batch that fails takes the rest with
 * it and names no place. It also lets aborted records through, and hides a batch that holds only markers, whose
 * offsets would then never be stored.
 */
export function leaveBatchesPacked(): void {
  internals.fetchResponse.decode = (bytes) => {
    const from = new internals.Decoder(bytes);
    return {
      clientSideThrottleTime: from.readInt32(),
      errorCode: from.readInt16(),
      sessionId: from.readInt32(),
      responses: from.readArray(() => ({
        topicName: from.readString(),
        partitions: from.readArray(readPartition),
      })),
    };
  };
}
