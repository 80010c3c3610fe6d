// Runs in a thread of its own, with limits. A small workbook can name a range of billions of cells, and the library makes them all.
import { parentPort, workerData } from 'node:worker_threads';
import { type CellObject, read, SSF } from '@e965/xlsx';
import { decimal, formatInstant, formatPrice } from '#libs/rules';
import { type CellType, DIGITS_KEPT, type Row, type SheetContent } from './table';

const DAY_MS = 86_400_000;
/** The day number of 1970-01-01, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCH = { 1900: 25_569, 1904: 24_107 };
const COLUMNS_READ = 256;

const { is_date: isDate } = SSF as { is_date: (format: string) => boolean };

/** A day number's fraction is its time on the wall, in no zone. */
function dateOf(days: number, format: string, epoch: number): string {
  const written = formatInstant(Math.round((days - epoch) * DAY_MS)).replace(/(\.000)?Z$/, '');
  const [day = '', time = ''] = written.split('T');
  if (days < 1) return time;
  return Number.isInteger(days) && !/h/i.test(format) ? day : `${day} ${time}`;
}

function textOf(
  { t: type, v: value, w: shown, f: formula, z = '' }: CellObject,
  epoch: number,
): [string, CellType?] {
  // A formula may have been saved without its value.
  if (type === 'e' || (formula && (value === undefined || type === 'z'))) return [shown ?? '#N/A'];
  if (typeof value !== 'number') return [String(value ?? '').trim()];
  const format = String(z);
  if (isDate(format) && value >= 0 && value < 1e6) return [dateOf(value, format, epoch), 'date'];
  const digits = formatPrice(decimal(String(value)).toSignificantDigits(DIGITS_KEPT));
  // Member 011 is kept as 11, in a format that shows its zeros.
  const isPadded = /^0+$/.test(format) && /^\d+$/.test(digits);
  return [isPadded ? digits.padStart(format.length, '0') : digits, 'number'];
}

function sheetsOf(bytes: Uint8Array): SheetContent[] {
  // WTF has it throw on a sheet that it cannot read, which it would otherwise leave out.
  const options = { dense: true, cellNF: true, cellHTML: false, sheetStubs: true, WTF: true };
  const { SheetNames, Sheets, Workbook } = read(Buffer.from(bytes), options);
  const epoch = EPOCH[Workbook?.WBProps?.date1904 ? 1904 : 1900];
  return SheetNames.map((title, index) => {
    const data = (Sheets[title]?.['!data'] ?? []) as (CellObject | undefined)[][];
    const rows = data.flatMap((row, above): Row[] => {
      const texts = Array.from(row.slice(0, COLUMNS_READ), (cell) => cell && textOf(cell, epoch));
      const cells = texts.map((text) => text?.[0] ?? '');
      return cells.some(Boolean) ? [{ line: above + 1, cells, types: texts.map((text) => text?.[1]) }] : [];
    });
    return { title, isHidden: Boolean(Workbook?.Sheets?.[index]?.Hidden), rows };
  });
}

parentPort?.postMessage(sheetsOf(workerData as Uint8Array));
