import { hash } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { z } from 'zod';
import { messageOf, UsageError } from '#libs/errors';

// The file: a line that names the format, the sections end to end, an index of them with each one's hash, and a line
// with the index's offset and hash. So a reader takes only the sections that it needs, and no byte goes unchecked.

const FORMAT = 1;
const FIRST_LINE = /^clearing-expiry checkpoint (\d+)\n/;
const OFFSET_DIGITS = 16;
const LAST_LINE_BYTES = OFFSET_DIGITS + 66;

export type Section = readonly [name: string, bytes: Buffer];

const index = z.array(z.object({ name: z.string(), offset: z.int(), size: z.int(), sha256: z.string() }));
type Entry = z.infer<typeof index>[number];

const lastLine = (offset: number, indexBytes: Buffer) =>
  `${String(offset).padStart(OFFSET_DIGITS, '0')} ${hash('sha256', indexBytes)}\n`;

export const packLines = (lines: readonly string[]) => gzipSync(lines.join('\n'), { level: 1 });
export const unpackLines = (bytes: Buffer) => gunzipSync(bytes).toString().split('\n');

export class SectionReader {
  private readonly byName = new Map<string, Entry[]>();

  private constructor(
    readonly path: string,
    private readonly file: FileHandle,
  ) {}

  /** Gives nothing if there is no such file. It goes on reading the same file, though another takes its name. */
  static async open(path: string): Promise<SectionReader | undefined> {
    let file;
    try {
      file = await open(path);
      if (!(await file.stat()).isFile()) throw new Error('it is not a file');
    } catch (error) {
      await file?.close();
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw new UsageError(`${path}: cannot be opened: ${messageOf(error)}`);
    }
    const reader = new SectionReader(path, file);
    try {
      await reader.readIndex();
      return reader;
    } catch (error) {
      await reader.close();
      throw error;
    }
  }

  /** Each section of that name, in order, as the means to read it. */
  named(name: string): (() => Promise<Buffer>)[] {
    return (this.byName.get(name) ?? []).map(({ offset, size, sha256 }) => async () => {
      const bytes = await this.read(offset, size);
      if (hash('sha256', bytes) === sha256) return bytes;
      throw this.refusal(`is damaged: its section "${name}" at byte ${offset} fails its hash`);
    });
  }

  refusal(fault: string): Error {
    return new Error(`${this.path}: the checkpoint ${fault}`);
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async readIndex(): Promise<void> {
    const [, format] = FIRST_LINE.exec((await this.read(0, 64)).toString()) ?? [];
    if (format === undefined) throw new Error(`${this.path}: is not a checkpoint`);
    if (format !== String(FORMAT)) throw this.refusal(`has format ${format}, which this release cannot read`);

    const end = Math.max(0, (await this.file.stat()).size - LAST_LINE_BYTES);
    const last = (await this.read(end, LAST_LINE_BYTES)).toString();
    const offset = Math.min(end, Number(/^\d*/.exec(last)?.[0]));
    const bytes = await this.read(offset, offset > 0 ? end - offset : 0);
    if (last !== lastLine(offset, bytes))
      throw this.refusal('is damaged: it is cut short, or its index fails its hash');
    for (const entry of index.parse(JSON.parse(bytes.toString()))) {
      const entries = this.byName.get(entry.name) ?? [];
      this.byName.set(entry.name, entries);
      entries.push(entry);
    }
  }

  private async read(offset: number, size: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.file.read(Buffer.alloc(size), 0, size, offset);
    return buffer.subarray(0, bytesRead);
  }
}

async function fill(file: FileHandle, sections: AsyncIterable<Section>): Promise<void> {
  let offset = 0;
  async function append(bytes: Buffer): Promise<void> {
    await file.appendFile(bytes);
    offset += bytes.length;
  }
  const entries: Entry[] = [];
  await append(Buffer.from(`clearing-expiry checkpoint ${FORMAT}\n`));
  for await (const [name, bytes] of sections) {
    entries.push({ name, offset, size: bytes.length, sha256: hash('sha256', bytes) });
    await append(bytes);
  }
  const indexBytes = Buffer.from(JSON.stringify(entries));
  await append(Buffer.concat([indexBytes, Buffer.from(lastLine(offset, indexBytes))]));
  await file.sync();
}

/** Whatever happens meanwhile, the path holds the old file or the whole new one. */
export async function writeSections(path: string, sections: AsyncIterable<Section>): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    // It holds every member's trades and positions.
    const file = await open(partial, 'w', 0o640);
    await fill(file, sections).finally(() => file.close());
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  const folder = await open(dirname(path));
  await folder.sync().finally(() => folder.close());
}
