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
import { messageOf, UsageError } from '#libs/errors';

const readAt = promisify(read);

const CHUNK_BYTES = 1_000_000;
const HEAD_BYTES = 65_536;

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

/** A file's bytes, which can be streamed any number of times. */
export class RawFile {
  readonly head: Buffer;

  constructor(
    readonly name: string,
    /** Its descriptor, or all its bytes. */
    private readonly source: number | Buffer,
  ) {
    this.head = typeof source === 'number' ? readHead(source) : source.subarray(0, HEAD_BYTES);
  }

  static async open(name: string): Promise<RawFile> {
    try {
      return new RawFile(name, await openRereadable(name));
    } catch (error) {
      throw new UsageError(`${name}: cannot be opened: ${messageOf(error)}`);
    }
  }

  bytes(from = 0): AsyncIterable<Buffer> | Buffer[] {
    const { source } = this;
    return typeof source === 'number' ? readChunks(source, from) : [source.subarray(from)];
  }

  async fingerprint(from = 0): Promise<string> {
    const hash = createHash('sha256');
    for await (const chunk of this.bytes(from)) hash.update(chunk);
    return hash.digest('hex').slice(0, 12);
  }
}
