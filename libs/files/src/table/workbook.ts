import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { Worker } from 'node:worker_threads';
import { fromBufferPromise } from 'yauzl';
import { messageOf, UsageError } from '#libs/errors';
import type { RawFile } from '../raw-file';
import { Sheet } from './sheet';
import type { SheetContent } from './table';
import type { Work } from './workbook-thread';
import type { Parts } from './xlsx/archive';

const MEBIBYTE = 2 ** 20;
const ZIP = '504b0304';
/** For each mebibyte of the limit on its size, what a workbook may take to read. */
const [HEAP_MEBIBYTES, SECONDS, CHARACTERS] = [32, 4, 4 * MEBIBYTE];

export const isWorkbook = ({ head }: RawFile) => head.toString('hex', 0, 4) === ZIP;

/** Each part is held to the size that it declares, and those to the limit. */
async function partsOf(file: RawFile, limit: number): Promise<Parts> {
  const tooLarge = new UsageError(
    `${file.name}: unpacks to more than ${limit / MEBIBYTE} MiB, the limit for a workbook; save it as CSV`,
  );
  const chunks: Buffer[] = [];
  let [packed, unpacked] = [0, 0];
  for await (const chunk of file.bytes()) {
    if ((packed += chunk.length) > limit) throw tooLarge;
    chunks.push(chunk);
  }
  const parts = new Map<string, Uint8Array>();
  const archive = await fromBufferPromise(Buffer.concat(chunks), { validateEntrySizes: true });
  for await (const entry of archive.eachEntry()) {
    if ((unpacked += entry.uncompressedSize) > limit) throw tooLarge;
    if (/\.(xml|rels)$/i.test(entry.fileName))
      parts.set(entry.fileName.toLowerCase(), await buffer(await archive.openReadStreamPromise(entry)));
  }
  if (!parts.has('xl/workbook.xml'))
    throw new UsageError(
      `${file.name}: is a zip archive but no .xlsx workbook; unpack it, or save it as .xlsx or CSV`,
    );
  return parts;
}

async function readInThread(parts: Parts, limitMebibytes: number): Promise<SheetContent[]> {
  const thread = new Worker(require.resolve('./workbook-thread'), {
    workerData: { parts, mostCharacters: CHARACTERS * limitMebibytes } satisfies Work,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEBIBYTES * limitMebibytes },
  });
  const signal = AbortSignal.timeout(1000 * SECONDS * limitMebibytes);
  try {
    return ((await once(thread, 'message', { signal })) as [SheetContent[]])[0];
  } catch (cause) {
    const isExhausted = signal.aborted || (cause as { code?: string }).code === 'ERR_WORKER_OUT_OF_MEMORY';
    throw isExhausted
      ? new Error('its cells take far more time or memory than its size allows', { cause })
      : cause;
  } finally {
    await thread.terminate();
  }
}

/** One thread at a time, however many members send workbooks. */
let lastRead: Promise<unknown> = Promise.resolve();

/** Reads an .xlsx file whole. */
export async function readWorkbook(file: RawFile, limitMebibytes = 128): Promise<Sheet[]> {
  const reading = lastRead.then(async () =>
    readInThread(await partsOf(file, limitMebibytes * MEBIBYTE), limitMebibytes),
  );
  lastRead = reading.then(
    () => undefined,
    () => undefined,
  );
  try {
    return (await reading).map(
      (sheet, _, all) => new Sheet(all.length > 1 ? `${file.name}[${sheet.title}]` : file.name, sheet),
    );
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`${file.name}: is a damaged workbook: ${messageOf(error)}`);
  }
}
