import { finished } from 'node:stream/promises';
import { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Tx } from './database';

const CHARACTERS_PER_COPY = 500_000;
const CHARACTERS_PER_PART = 16_000;
const ROWS_PER_UPSERT = 20_000;
const LONG_ROWS_PER_INSERT = 50;

const NEEDS_ESCAPE = /[\\\t\n\r]/;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** One value in COPY's text format. */
export function cell(value: string | null | undefined): string {
  if (value === null || value === undefined) return '\\N';
  if (!NEEDS_ESCAPE.test(value)) return value;
  return value.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);
}

/** The same, and quicker, for JSON that is written here, which has no tab or line end. */
export const jsonCell = (json: string) => (json.includes('\\') ? cell(json) : json);

export function* slicesOf<Row>(rows: Iterable<Row>, size: number): Generator<[Row, ...Row[]]> {
  let slice: [Row, ...Row[]] | undefined;
  for (const row of rows) {
    if (slice) slice.push(row);
    else slice = [row];
    if (slice.length < size) continue;
    yield slice;
    slice = undefined;
  }
  if (slice) yield slice;
}

/** Text goes into bytes a little at a time, since V8 keeps every part of a string that was added up until it is read. */
function* inPieces<Row>(rows: Iterable<Row>, line: (row: Row) => string): Generator<Buffer> {
  let [text, parts, size] = ['', [] as Buffer[], 0];
  for (const row of rows) {
    text += `${line(row)}\n`;
    if (text.length < CHARACTERS_PER_PART) continue;
    parts.push(Buffer.from(text));
    [text, size] = ['', size + text.length];
    if (size < CHARACTERS_PER_COPY) continue;
    yield Buffer.concat(parts);
    [parts, size] = [[], 0];
  }
  if (size + text.length > 0) yield Buffer.concat([...parts, Buffer.from(text)]);
}

/**
 * Copies rows in pieces, and makes each piece while the server stores the one before. Each is a whole COPY,
 * since a process that froze inside an open one would keep its locks for good.
 */
export async function copy<Row>(tx: Tx, target: string, rows: Iterable<Row>, line: (row: Row) => string) {
  const client: unknown = await tx.queryRunner?.connect();
  if (!(client instanceof Client)) throw new TypeError('COPY needs a transaction');
  let stored = Promise.resolve();
  for (const piece of inPieces(rows, line)) {
    await stored;
    const stream = client.query(copyFrom(`copy ${target} from stdin`));
    stored = finished(stream);
    await Promise.race([stored, new Promise((sent) => stream.write(piece, sent))]);
    stream.end();
  }
  await stored;
}

/** For rows that are few and long. As parameters they need no escaping, which makes this quicker than COPY. */
export async function insertLongRows(
  tx: Tx,
  target: string,
  rows: Iterable<readonly unknown[]>,
): Promise<void> {
  for (const slice of slicesOf(rows, LONG_ROWS_PER_INSERT)) {
    let parameter = 0;
    const values = slice.map((row) => `(${row.map(() => `$${++parameter}`).join()})`);
    await tx.query(`insert into ${target} values ${values.join()}`, slice.flat());
  }
}

/** Runs a statement whose `$1` is a JSON array, once for each slice of the rows. */
export async function inBulk(tx: Tx, sql: string, rows: Iterable<object>, ...parameters: unknown[]) {
  for (const slice of slicesOf(rows, ROWS_PER_UPSERT))
    await tx.query(sql, [JSON.stringify(slice), ...parameters]);
}

/** Reads a large result a slice at a time. */
export async function* fetchInSlices<Row>(
  tx: Tx,
  sql: string,
  parameters: unknown[],
  size = 10_000,
): AsyncGenerator<Row[]> {
  await tx.query(`declare slices no scroll cursor for ${sql}`, parameters);
  for (let full = true; full;) {
    const rows = await tx.query<Row[]>(`fetch ${size} from slices`);
    full = rows.length === size;
    yield rows;
  }
  await tx.query('close slices');
}
