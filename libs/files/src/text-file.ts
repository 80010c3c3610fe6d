import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import {
  createReadStream,
  createWriteStream,
  mkdtempSync,
  openSync,
  read,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { encodingExists, getDecoder } from 'iconv-lite';
import { messageOf, UsageError } from '#libs/settings';

const readAt = promisify(read);

const CHUNK_BYTES = 1_000_000;
const HEAD_BYTES = 65_536;

/** Longest first, since UTF-32's mark begins with UTF-16's. */
const MARKS = {
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-8': 'efbbbf',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
};
const NOT_TEXT = {
  '504b0304': 'a spreadsheet or a zip archive',
  d0cf11e0: 'an Excel workbook',
  '1f8b': 'compressed',
};

/** A pipe can be read only once, so it is first copied to a file that has no name. */
async function openRereadable(name: string): Promise<number> {
  if (statSync(name).isFile()) return openSync(name, 'r');
  const folder = mkdtempSync(join(tmpdir(), 'expiry-input-'));
  const fd = openSync(join(folder, 'copy'), 'w+');
  rmSync(folder, { recursive: true });
  await pipeline(
    name === '/dev/stdin' ? process.stdin : createReadStream(name),
    createWriteStream('', { fd, autoClose: false }),
  );
  return fd;
}

/** A file that can be streamed any number of times, in whatever encoding it was saved. */
export class TextFile {
  private readonly head: Buffer;
  private readonly markBytes: number;
  /** Where the file itself says. */
  private readonly marked: string | undefined;

  private constructor(
    readonly name: string,
    /** Its descriptor, or all its bytes. */
    private readonly source: number | Buffer,
  ) {
    this.head = typeof source === 'number' ? readHead(source) : source.subarray(0, HEAD_BYTES);
    const start = this.head.toString('hex', 0, 4);
    const binary = Object.entries(NOT_TEXT).find(([magic]) => start.startsWith(magic));
    if (binary) throw new UsageError(`${name}: is ${binary[1]}; save it as CSV or unpack it first`);
    const [encoding, mark = ''] = Object.entries(MARKS).find(([, bytes]) => start.startsWith(bytes)) ?? [];
    this.markBytes = mark.length / 2;
    this.marked =
      encoding ??
      (/^(?!00)..00..00$/.test(start) ? 'utf-16le' : /^00(?!00)..00..$/.test(start) ? 'utf-16be' : undefined);
  }

  static async open(name: string): Promise<TextFile> {
    try {
      return new TextFile(name, await openRereadable(name));
    } catch (error) {
      throw error instanceof UsageError
        ? error
        : new UsageError(`${name}: cannot be opened: ${messageOf(error)}`);
    }
  }

  static of(name: string, bytes: Buffer): TextFile {
    return new TextFile(name, bytes);
  }

  /** The first lines, well enough decoded to tell the format by. */
  get opening(): string {
    return getDecoder(this.marked ?? 'utf-8').write(this.head);
  }

  /** As UTF-8. A file that is UTF-8 or unmarked passes untouched, so a line that is not text is still kept exactly. */
  async *utf8(encoding = 'utf-8'): AsyncGenerator<Buffer> {
    if (/^utf-?8$/i.test(this.marked ?? encoding)) yield* this.bytes();
    else for await (const text of this.text(encoding)) yield Buffer.from(text);
  }

  /** Without a mark or a given encoding: UTF-8 if all of it is valid as that, and otherwise Windows-1252. */
  async *text(given?: string): AsyncGenerator<string> {
    const encoding: string =
      (this.marked === 'utf-8' ? undefined : this.marked) ?? given ?? (await this.detectEncoding());
    if (!encodingExists(encoding)) throw new UsageError(`${this.name}: there is no encoding "${given}"`);
    const decoder = getDecoder(encoding);
    for await (const chunk of this.bytes()) yield decoder.write(chunk);
    yield decoder.end() ?? '';
  }

  async fingerprint(): Promise<string> {
    const hash = createHash('sha256');
    for await (const chunk of this.bytes()) hash.update(chunk);
    return hash.digest('hex').slice(0, 12);
  }

  private bytes(): AsyncIterable<Buffer> | Buffer[] {
    const { source, markBytes } = this;
    return typeof source === 'number' ? readChunks(source, markBytes) : [source.subarray(markBytes)];
  }

  private async detectEncoding(): Promise<string> {
    const seen = { valid: this.marked === 'utf-8', invalid: false };
    let rest = '';
    for await (const chunk of this.bytes()) {
      const runs = (rest + chunk.toString('latin1')).split(/[^\x80-\xff]+/);
      rest = runs.pop() ?? '';
      for (const run of runs) if (run) seen[isUtf8(Buffer.from(run, 'latin1')) ? 'valid' : 'invalid'] = true;
    }
    if (rest) seen[isUtf8(Buffer.from(rest, 'latin1')) ? 'valid' : 'invalid'] = true;
    if (seen.valid && seen.invalid)
      throw new UsageError(`${this.name}: is partly UTF-8 and partly not; say which with --encoding`);
    return seen.invalid ? 'windows-1252' : 'utf-8';
  }
}

function readHead(fd: number): Buffer {
  const buffer = Buffer.alloc(HEAD_BYTES);
  return buffer.subarray(0, readSync(fd, buffer, 0, HEAD_BYTES, 0));
}

async function* readChunks(fd: number, from: number): AsyncGenerator<Buffer> {
  for (let position = from; ;) {
    const { bytesRead, buffer } = await readAt(fd, Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
