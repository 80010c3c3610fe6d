import { CsvError, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { LIMITS } from '#libs/contracts';
import type { TextFile } from '../text-file';
import { type Header, headingOf, isBlank, type Row, type TableSource, unwrapped } from './table';

const DELIMITERS = [',', ';', '\t', '|'];
const LINE_END = /\r\n|\r|\n/g;
const LENIENT = { relax_quotes: true, relax_column_count: true, ltrim: true };

function findHeader({ opening }: TextFile, required: readonly string[]): Header | undefined {
  for (const [index, text] of opening.split(LINE_END).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = text.split(delimiter).map(headingOf);
      if (!required.every((name) => names.includes(name))) continue;
      const [cells = []] = parseAll(text, {
        ...LENIENT,
        ltrim: false,
        delimiter,
        skip_records_with_error: true,
      });
      return { line: index + 1, delimiter, names: cells.length > 0 ? cells.map(headingOf) : names };
    }
  }
  return undefined;
}

async function* below({ line }: Header, text: AsyncIterable<string>): AsyncGenerator<string> {
  let [toSkip, held] = [line, ''];
  for await (const piece of text) {
    // A CR at the end of a piece may be half of a CRLF.
    const whole = held + piece;
    held = whole.endsWith('\r') ? '\r' : '';
    let rest = whole.slice(0, whole.length - held.length).replace(LINE_END, '\n');
    for (; toSkip > 0 && rest.includes('\n'); toSkip--) rest = rest.slice(rest.indexOf('\n') + 1);
    if (toSkip === 0 && rest) yield rest;
  }
}

async function* readRows(file: TextFile, header: Header, encoding?: string): AsyncGenerator<Row> {
  const rows: Row[] = [];
  let line = header.line + 1;
  const parser = parse({
    ...LENIENT,
    delimiter: header.delimiter,
    record_delimiter: '\n',
    max_record_size: LIMITS.recordBytes,
    on_record(record: string[], { lines }) {
      const cells = record.map((cell) => unwrapped(cell.trim()));
      if (!isBlank(cells, header)) rows.push({ line, cells });
      line = header.line + lines + 1;
      return null;
    },
  });
  parser.on('error', () => undefined).resume();
  const feed = (text?: string) =>
    new Promise<Error | null | undefined>((resolve) =>
      text === undefined ? parser.end(resolve) : parser.write(text, resolve),
    );

  let error: unknown;
  for await (const text of below(header, file.text(encoding))) {
    error = await feed(text);
    yield* rows.splice(0);
    if (error) break;
  }
  error ??= await feed();
  yield* rows.splice(0);
  if (error instanceof CsvError)
    yield { line, cells: [], broken: 'a quote is never closed, so the file is not read beyond this' };
  else if (error instanceof Error) throw error;
}

/** A file as CSV or TSV. */
export function csvOf(file: TextFile, encoding: string | undefined): TableSource {
  return {
    name: file.name,
    fingerprint: () => file.fingerprint(),
    find(headings) {
      const header = findHeader(file, headings);
      return header && { header, rows: () => readRows(file, header, encoding) };
    },
  };
}
