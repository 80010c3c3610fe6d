import { type ByteText, byteTextOf, type Header, LIMITS, type Wrapping } from '#libs/contracts';
import type { InputBatch, InputRecord } from '#libs/records';
import { Refusal } from '#libs/rules';
import { decompress, TooLarge } from './codecs';
import { firstOffsetOf, type PackedBatch } from './fetch-response';
import { At, countOf } from './record-batch';

const CODEC = 0x07;
const LOG_APPEND_TIME = 0x08;

/** Once this much is unpacked, the rest of a fetch is left for the next. */
const ENOUGH_BYTES = 8_000_000;

/** A timestamp that the sender chose is no stamp. */
function stampOf(batch: Buffer): number | undefined {
  const isStamped = batch.readInt16BE(At.attributes) & LOG_APPEND_TIME;
  return isStamped ? Number(batch.readBigInt64BE(At.latestTimestamp)) : undefined;
}

/** Reads the fields of a batch's records, from left to right. */
class Fields {
  constructor(
    private readonly body: Buffer,
    public at = 0,
  ) {}

  varint(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80)
      value += ((byte = this.body.readUInt8(this.at++)) & 0x7f) * scale;
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** Passes over a field, and says whether it was there. An absent one has the length -1. */
  skip(): boolean {
    const length = this.varint();
    this.at += Math.max(0, length);
    return length >= 0;
  }

  bytes(): Buffer | undefined {
    const length = this.varint();
    return length < 0 ? undefined : this.body.subarray(this.at, (this.at += length));
  }

  /** The same, cut from the body's text. */
  within(body: ByteText): ByteText | undefined {
    const length = this.varint();
    return length < 0 ? undefined : body.slice(this.at, (this.at += length));
  }
}

const NOTHING = Buffer.alloc(0);

/** `record` begins at its key. Headers that cannot be decoded are passed over, as they were when none was read. */
function wrappingOf(record: Buffer): Wrapping {
  const fields = new Fields(record);
  const whole = byteTextOf(record);
  const key = fields.within(whole);
  const headers: Header[] = [];
  fields.skip();
  try {
    for (let left = fields.varint(); left > 0; left--)
      headers.push({ name: fields.within(whole) ?? '', value: fields.within(whole) });
  } catch {
    return { key, headers: [] };
  }
  return { key, headers };
}

/** Throws if the bytes are not the records that the header promises. */
function readRecords(batch: Buffer): InputRecord[] {
  const [first, stamp] = [firstOffsetOf(batch), stampOf(batch)];
  const body = decompress(
    batch.readInt16BE(At.attributes) & CODEC,
    batch.subarray(At.records),
    LIMITS.batchBytes,
  );
  const fields = new Fields(body);
  const records: InputRecord[] = [];
  for (let left = countOf(batch); left > 0; left--) {
    const end = Math.max(0, fields.varint()) + fields.at;
    fields.at++; // attributes
    fields.varint(); // the sender's time
    const position = first + fields.varint();
    const keyAt = fields.at;
    const hasKey = fields.skip();
    const bytes = fields.bytes() ?? NOTHING;
    if (fields.at > end || end > body.length) throw new RangeError('a record is cut short');
    const wrapping = hasKey || body[fields.at] ? () => wrappingOf(body.subarray(keyAt, end)) : undefined;
    records.push({ position, bytes, stamp, wrapping });
    fields.at = end;
  }
  return records;
}

/** Stands for a whole batch, and becomes a dead letter with the batch's bytes. */
function unreadable({ bytes, offset }: PackedBatch, fault: string): InputRecord {
  const position = firstOffsetOf(bytes);
  const message = `the batch of offsets ${position} to ${offset} ${fault}; its sender must send those records again`;
  return { position, bytes, fault: new Refusal('malformed', message) };
}

function recordsOf(batch: PackedBatch): InputRecord[] {
  if (batch.isDamaged) return [{ ...unreadable(batch, 'fails its checksum'), isDamaged: true }];
  try {
    return batch.isVoid ? [] : readRecords(batch.bytes);
  } catch (error) {
    // Not in the codec's own words, which may change with its release. A dead letter's bytes must not.
    const fault =
      error instanceof TooLarge ? `unpacks to more than ${LIMITS.batchBytes} bytes` : 'cannot be decoded';
    return [{ ...unreadable(batch, fault), stamp: stampOf(batch.bytes) }];
  }
}

/** The committed records of a fetch that began at `from`, or as many of them as are enough for now. */
export function unpackFrom(
  from: number,
  batches: readonly PackedBatch[],
): Pick<InputBatch, 'from' | 'next'> & { records: InputRecord[] } {
  const records: InputRecord[] = [];
  let [next, size] = [from, 0];
  for (const batch of batches) {
    if (Number(batch.offset) < from) continue;
    for (const record of recordsOf(batch)) {
      if (record.position >= from || record.fault) records.push(record);
      size += record.bytes.length;
    }
    next = Number(batch.offset) + 1;
    if (size > ENOUGH_BYTES) break;
  }
  return { from, next, records };
}
