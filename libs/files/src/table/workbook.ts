import { hash } from 'node:crypto';
import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { Worker } from 'node:worker_threads';
import { fromBufferPromise } from 'yauzl';
import { messageOf, UsageError } from '#libs/errors';
import type { RawFile } from '../raw-file';
import { headingOf, isBlank, type Row, type SheetContent, type Table, type TableSource } from './table';

const MEBIBYTE = 2 ** 20;
const ZIP = '504b0304';
/** For each mebibyte of the limit on its size, what a workbook may take to read. */
const [HEAP_MEBIBYTES, SECONDS] = [32, 4];

export const isWorkbook = ({ head }: RawFile) => head.toString('hex', 0, 4) === ZIP;

/** The library unpacks all at once, so each part is first held to the size that it declares, and those to the limit. */
async function checkedBytes(file: RawFile, limit: number): Promise<Buffer> {
  const tooLarge = new UsageError(
    `${file.name}: unpacks to more than ${limit / MEBIBYTE} MiB, the limit for a workbook; save it as CSV`,
  );
  const chunks: Buffer[] = [];
  let [packed, unpacked, hasSheets] = [0, 0, false];
  for await (const chunk of file.bytes()) {
    if ((packed += chunk.length) > limit) throw tooLarge;
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const archive = await fromBufferPromise(bytes, { validateEntrySizes: true });
  for await (const entry of archive.eachEntry()) {
    if ((unpacked += entry.uncompressedSize) > limit) throw tooLarge;
    hasSheets ||= entry.fileName === 'xl/workbook.xml';
    await finished((await archive.openReadStreamPromise(entry)).resume());
  }
  if (!hasSheets)
    throw new UsageError(
      `${file.name}: is a zip archive but no .xlsx workbook; unpack it, or save it as .xlsx or CSV`,
    );
  return bytes;
}

export class Sheet implements TableSource {
  constructor(
    readonly name: string,
    readonly isHidden: boolean,
    private readonly rows: readonly Row[],
  ) {}

  find(headings: readonly string[]): Table | undefined {
    for (const [index, { line, cells }] of this.rows.entries()) {
      const header = { line, delimiter: ',', names: cells.map(headingOf) };
      if (headings.every((heading) => header.names.includes(heading)))
        return {
          header,
          rows: () => this.rows.slice(index + 1).filter((row) => !isBlank(row.cells, header)),
        };
    }
    return undefined;
  }

  /** Of the cells, since a workbook's bytes change each time that it is saved. */
  fingerprint(): Promise<string> {
    return Promise.resolve(hash('sha256', JSON.stringify(this.rows.map(({ cells }) => cells))).slice(0, 12));
  }
}

async function readInThread(bytes: Buffer, limitMebibytes: number): Promise<SheetContent[]> {
  const thread = new Worker(require.resolve('./workbook-thread'), {
    workerData: bytes,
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
    readInThread(await checkedBytes(file, limitMebibytes * MEBIBYTE), limitMebibytes),
  );
  lastRead = reading.then(
    () => undefined,
    () => undefined,
  );
  try {
    return (await reading).map(
      ({ title, isHidden, rows }, _, all) =>
        new Sheet(all.length > 1 ? `${file.name}[${title}]` : file.name, isHidden, rows),
    );
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`${file.name}: is a damaged workbook: ${messageOf(error)}`);
  }
}
