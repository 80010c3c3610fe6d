import { hash } from 'node:crypto';
import { finished } from 'node:stream/promises';
import type { CellObject, WorkBook } from '@e965/xlsx';
import { fromBufferPromise } from 'yauzl';
import { messageOf, UsageError } from '#libs/errors';
import { decimal, formatInstant, formatPrice } from '#libs/rules';
import type { RawFile } from '../raw-file';
import { type CellType, headingOf, isBlank, type Row, type Table, type TableSource } from './table';

const MEBIBYTE = 2 ** 20;
const ZIP = '504b0304';
/** A spreadsheet keeps this many digits. Any beyond them are the noise of binary fractions. */
export const DIGITS_KEPT = 15;
const DAY_MS = 86_400_000;
/** The day number of 1970-01-01, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCH = { 1900: 25_569, 1904: 24_107 };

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

/** A day number's fraction is its time on the wall, in no zone. */
function dateOf(days: number, format: string, epoch: number): string {
  const written = formatInstant(Math.round((days - epoch) * DAY_MS)).replace(/(\.000)?Z$/, '');
  const [day = '', time = ''] = written.split('T');
  if (days < 1) return time;
  return Number.isInteger(days) && !/h/i.test(format) ? day : `${day} ${time}`;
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

function sheetsOf(name: string, workbook: WorkBook, isDate: (format: string) => boolean): Sheet[] {
  const epoch = EPOCH[workbook.Workbook?.WBProps?.date1904 ? 1904 : 1900];
  const read = ({ t: type, v: value, w: shown, f: formula, z = '' }: CellObject): [string, CellType?] => {
    const format = String(z);
    if (type === 'e' || value === undefined || (type === 'z' && formula))
      return [type === 'e' || formula ? (shown ?? '#N/A') : ''];
    if (typeof value !== 'number') return [String(value).trim()];
    if (isDate(format) && value >= 0 && value < 1e6) return [dateOf(value, format, epoch), 'date'];
    const digits = formatPrice(decimal(String(value)).toSignificantDigits(DIGITS_KEPT));
    // Member 011 is kept as 11, in a format that shows its zeros.
    return [
      /^0+$/.test(format) && /^\d+$/.test(digits) ? digits.padStart(format.length, '0') : digits,
      'number',
    ];
  };
  return workbook.SheetNames.map((title, index) => {
    const data = (workbook.Sheets[title]?.['!data'] ?? []) as (CellObject | undefined)[][];
    const rows = data.flatMap((row, above): Row[] => {
      const cells = Array.from(row, (cell) => (cell ? read(cell) : ([''] as const)));
      return [{ line: above + 1, cells: cells.map(([text]) => text), types: cells.map(([, type]) => type) }];
    });
    const isHidden = Boolean(workbook.Workbook?.Sheets?.[index]?.Hidden);
    return new Sheet(workbook.SheetNames.length > 1 ? `${name}[${title}]` : name, isHidden, rows);
  });
}

/** Reads an .xlsx file whole. */
export async function readWorkbook(file: RawFile, limitMebibytes = 128): Promise<Sheet[]> {
  try {
    const bytes = await checkedBytes(file, limitMebibytes * MEBIBYTE);
    // It takes a while to load.
    const { default: library } = await import('@e965/xlsx');
    const { is_date: isDate } = library.SSF as { is_date: (format: string) => boolean };
    // WTF has it throw on a sheet that it cannot read, which it would otherwise leave out.
    const options = { dense: true, cellNF: true, cellHTML: false, sheetStubs: true, WTF: true };
    return sheetsOf(file.name, library.read(bytes, options), isDate);
  } catch (error) {
    throw error instanceof UsageError
      ? error
      : new UsageError(`${file.name}: is a damaged workbook: ${messageOf(error)}`);
  }
}
