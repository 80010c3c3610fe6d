import { isUtf8 } from 'node:buffer';
import { Refusal } from '#libs/rules';
import { readJsonObject } from './json';

// CloudEvents' binding to Kafka, and the frame of Confluent's Schema Registry.

export interface Header {
  readonly name: string;
  readonly value: Buffer | undefined;
}

/** What a Kafka record holds besides its value. */
export interface Wrapping {
  readonly key: Buffer | undefined;
  readonly headers: readonly Header[];
}

const STRUCTURED = 'application/cloudevents';

/** Without it, a client of the binding takes a record for one in binary mode. */
export const OUTPUT_HEADERS = { 'content-type': `${STRUCTURED}+json` };

/** A zero byte, and the schema's id in four. */
const FRAME_BYTES = 5;
const ATTRIBUTES = ['id', 'type', 'time'];
const OPENING = Buffer.from('{"data":');

function unframed(value: Buffer): Buffer | Refusal {
  if (value[0] !== 0 || value.length <= FRAME_BYTES) return value;
  if (/^\s*\{/.test(value.toString('latin1', FRAME_BYTES, 64))) return value.subarray(FRAME_BYTES);
  const fault =
    'begins like a Schema Registry frame, but no JSON object follows; Avro and Protobuf are not read';
  return new Refusal('malformed', `the record ${fault}`);
}

/** No input's data has a field called `data`. */
function isWholeInput(value: Buffer): boolean {
  return value.includes('"data"') && 'data' in readJsonObject(value);
}

/** Gives a record as one JSON document, whether it came as one, in binary mode, behind a frame, or both. */
export function structuredForm(framed: Buffer, headers: readonly Header[] = []): Buffer | Refusal {
  const value = unframed(framed);
  if (value instanceof Refusal || !headers.some(({ name }) => name.startsWith('ce_'))) return value;
  const valueOf = (wanted: string) => headers.findLast(({ name }) => name.toLowerCase() === wanted)?.value;
  if (valueOf('content-type')?.toString().toLowerCase().startsWith(STRUCTURED) || isWholeInput(value))
    return value;
  if (value.length === 0) return new Refusal('malformed', 'the record has ce_ headers, but no value');

  let attributes = '';
  for (const name of ATTRIBUTES) {
    const given = valueOf(`ce_${name}`);
    if (given && !isUtf8(given)) return new Refusal('malformed', `the header ce_${name} is not valid UTF-8`);
    if (given) attributes += `,"${name}":${JSON.stringify(given.toString())}`;
  }
  // The value goes in as it is, so that no number of it is rounded.
  return Buffer.concat([OPENING, value, Buffer.from(`${attributes}}`)]);
}
