import { createReadStream } from 'node:fs';
import { messageOf, UsageError } from '#libs/settings';

/** One input as JSON, and the line on which it starts. */
export interface FileRecord {
  readonly position: number;
  readonly bytes: Buffer;
}

const NEWLINE = 0x0a;
const LONGEST_LINE = 64 * 1024 * 1024;

function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte === 0x20 || byte === 0x09 || byte === 0x0d);
}

async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 2_000_000 })) yield chunk as Buffer;
  } catch (error) {
    throw new UsageError(`${file}: cannot be read: ${messageOf(error)}`);
  }
  yield Buffer.of(NEWLINE);
}

/** Streams a file's lines in batches, as bytes: a line that is not text is still kept exactly. */
export async function* readRecords(file: string): AsyncGenerator<FileRecord[]> {
  let rest: Buffer = Buffer.alloc(0);
  let position = 1;
  for await (const chunk of chunksOf(file)) {
    const text = Buffer.concat([rest, chunk]);
    const records: FileRecord[] = [];
    let start = 0;
    for (let end; (end = text.indexOf(NEWLINE, start)) >= 0; start = end + 1, position++) {
      const bytes = text.subarray(start, end);
      if (!isBlank(bytes)) records.push({ position, bytes });
    }
    rest = text.subarray(start);
    if (rest.length > LONGEST_LINE)
      throw new UsageError(`${file}:${position}: no line end in 64 MiB; is this NDJSON?`);
    if (records.length > 0) yield records;
  }
}
