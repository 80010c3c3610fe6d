import { hash } from 'node:crypto';
import { z } from 'zod';
import { formatInstant, type Instant, Refusal, REFUSAL_CODES } from '#libs/rules';
import { bytesOf, byteTextOf, structuredForm, type Wrapping } from './binding';
import { EVENT_SOURCE } from './events';
import type { InputOf } from './inputs';
import type { Unread } from './read-input';

/** A partition or a file: a run of records in a fixed order. */
export const source = z.union([
  z.object({ topic: z.string(), partition: z.int() }),
  z.object({ file: z.string() }),
]);
export type Source = z.infer<typeof source>;

const origin = z.union([
  z.object({ topic: z.string(), partition: z.int(), offset: z.string() }),
  z.object({ file: z.string(), line: z.int(), item: z.int().optional() }),
]);
export type Origin = z.infer<typeof origin>;

const ITEMS_PER_LINE = 2 ** 25;

/** A JSON array or an XML document may hold many inputs on one line. */
export function filePosition(line: number, item: number): number {
  return line * ITEMS_PER_LINE + item;
}

export function originOf(from: Source, position: number): Origin {
  const item = position % ITEMS_PER_LINE;
  return 'file' in from
    ? { file: from.file, line: (position - item) / ITEMS_PER_LINE, ...(item > 0 && { item: item + 1 }) }
    : { topic: from.topic, partition: from.partition, offset: String(position) };
}

export function describeSource(from: Source): string {
  return 'file' in from ? from.file : `${from.topic}[${from.partition}]`;
}

/** `trades.ndjson:14` or `clearing.trades[2]@1041`. */
export function describeOrigin(at: Origin): string {
  if (!('file' in at)) return `${describeSource(at)}@${at.offset}`;
  return `${at.file}:${at.line}${at.item ? ` (item ${at.item})` : ''}`;
}

export function describeRefusal(at: Origin, { message }: Refusal): string {
  return `${describeOrigin(at)}: ${message}`;
}

const envelope = {
  specversion: z.literal('1.0'),
  id: z.string(),
  source: z.literal(EVENT_SOURCE),
  time: z.iso.datetime({ precision: 3 }).optional(),
  datacontenttype: z.literal('application/json'),
};

/** A record's key and headers, as its dead letter keeps them. */
export const keptWrapping = z.object({
  key: z.base64().optional(),
  headers: z.array(z.object({ name: z.string(), value: z.base64().nullable() })).optional(),
  /** How many of those were too large to keep. */
  omitted: z.int().optional(),
});
export type KeptWrapping = z.infer<typeof keptWrapping>;

/** Everything that is published on the dead-letter topic. */
export const deadLetter = z.discriminatedUnion('type', [
  z.object({
    ...envelope,
    type: z.literal('input.rejected'),
    data: z.object({
      input: z.string().nullable(),
      code: z.enum(REFUSAL_CODES),
      message: z.string(),
      origin,
      size: z.int(),
      parts: z.int(),
      bytes: z.base64(),
      ...keptWrapping.shape,
    }),
  }),
  z.object({
    ...envelope,
    type: z.literal('dead-letter.continued'),
    data: z.object({ letter: z.string(), part: z.int(), bytes: z.base64() }),
  }),
  z.object({
    ...envelope,
    type: z.literal('dead-letter.acknowledged'),
    data: z.object({ input: z.string(), letter: z.string(), by: z.string() }),
  }),
]);
export type DeadLetter = z.infer<typeof deadLetter>;

/** A Kafka record on its way out. */
export interface Outgoing {
  readonly key: string;
  readonly value: string;
}

/** In base64 this still fits a broker's default limit of one megabyte. */
const BYTES_PER_PART = 600_000;
/** And so does the first part with this much more. */
const WRAPPING_CHARACTERS = 100_000;

export function keep({ key, headers }: Wrapping): KeptWrapping {
  let [room, omitted] = [WRAPPING_CHARACTERS, 0];
  const fits = (part: unknown) => {
    const { length } = JSON.stringify(part);
    const hasRoom = length <= room;
    if (hasRoom) room -= length;
    else omitted++;
    return hasRoom;
  };
  const kept = headers
    .map(({ name, value }) => ({
      name: bytesOf(name).toString(),
      value: value === undefined ? null : btoa(value),
    }))
    .filter(fits);
  const [keptKey] = key === undefined ? [] : [btoa(key)].filter(fits);
  return { key: keptKey, headers: kept.length > 0 ? kept : undefined, omitted: omitted || undefined };
}

/** A dead letter's record as one JSON document if it can be made one, and otherwise as it came. */
export function recordOf(bytes: Buffer, { headers = [] }: KeptWrapping): Buffer {
  const given = headers.map(({ name, value }) => ({
    name: byteTextOf(Buffer.from(name)),
    value: value === null ? undefined : atob(value),
  }));
  const record = structuredForm(bytes, given);
  return record instanceof Refusal ? bytes : record;
}

function envelopeOf(id: string, at: Instant | undefined) {
  const time = at === undefined ? undefined : formatInstant(at);
  return { specversion: '1.0', id, source: EVENT_SOURCE, time, datacontenttype: 'application/json' } as const;
}

export const isDeadLetterId = (id: string) => /^dead-letter\/[0-9a-f]{32}$/.test(id);

/** A dead letter belongs to no subject, so the note that an operator has seen it follows it on its own topic. */
export function acknowledgedLetter(
  { id: input, data }: InputOf<'alert.acknowledged'>,
  at: Instant,
): Outgoing {
  const key = `acknowledgement/${hash('sha256', input).slice(0, 32)}`;
  const note: DeadLetter = {
    ...envelopeOf(key, at),
    type: 'dead-letter.acknowledged',
    data: { input, letter: data.alert, by: data.by },
  };
  return { key, value: JSON.stringify(note) };
}

/** One dead letter, and more only if the record's bytes do not fit in one. */
export function deadLetters(
  { refusal, id, receivedAt }: Unread,
  at: Origin,
  bytes: Buffer,
  wrapping?: KeptWrapping,
): Outgoing[] {
  const key = `dead-letter/${hash('sha256', JSON.stringify([at, hash('sha256', bytes)])).slice(0, 32)}`;
  const parts = Math.max(1, Math.ceil(bytes.length / BYTES_PER_PART));
  const common = envelopeOf(key, receivedAt);
  const cause = { input: id ?? null, code: refusal.code, message: describeRefusal(at, refusal), origin: at };

  return Array.from({ length: parts }, (_, index) => {
    const part = index + 1;
    const slice = bytes.toString('base64', index * BYTES_PER_PART, part * BYTES_PER_PART);
    const letter: DeadLetter =
      part === 1
        ? {
            ...common,
            type: 'input.rejected',
            data: { ...cause, size: bytes.length, parts, bytes: slice, ...wrapping },
          }
        : {
            ...common,
            id: `${key}/${part}`,
            type: 'dead-letter.continued',
            data: { letter: key, part, bytes: slice },
          };
    return { key, value: JSON.stringify(letter) };
  });
}
