import { Refusal } from '#libs/rules';
import { settlementReader } from '../cme';
import { Collector, type FileRecord, type ReadContext } from '../records';
import type { TextFile } from '../text-file';
import { InputTable } from './inputs';
import { findHeader, type Header, headingOf, readRows } from './rows';

type Convert = (cells: readonly string[]) => object | Refusal | undefined;

const SETTLEMENT_COLUMNS = [
  'BizDt',
  'Sym',
  'ID',
  'SecTyp',
  'MMY',
  'PutCall',
  'StrkPx',
  'SettlePrice',
  'SettleDelta',
];
const ROWS_PER_BATCH = 4_000;

export function headerOf(file: TextFile): Header | undefined {
  return findHeader(file, ['id', 'type']) ?? findHeader(file, ['bizdt', 'settleprice']);
}

async function converterFor(
  file: TextFile,
  header: Header,
  context: ReadContext,
): Promise<Convert | Refusal> {
  if (header.names.includes('settleprice')) {
    const settlementOf = await settlementReader(file, context);
    const columns = SETTLEMENT_COLUMNS.map((name) => [name, header.names.indexOf(headingOf(name))] as const);
    return (cells) => settlementOf(Object.fromEntries(columns.map(([name, index]) => [name, cells[index]])));
  }
  const table = await learnTable(file, header, context);
  return table instanceof Refusal ? table : (cells) => table.read(cells);
}

/** Reads a table through once, to tell how it writes numbers and dates. */
export async function learnTable(
  file: TextFile,
  header: Header,
  context: ReadContext,
): Promise<InputTable | Refusal> {
  const table = new InputTable(header, context);
  if (table.repeatedColumn)
    return new Refusal(
      'malformed',
      `the header has two columns for ${table.repeatedColumn}, so no row is read`,
    );
  for await (const { cells } of readRows(file, header, context.encoding)) table.learn(cells);
  return table;
}

/** A table of inputs, or CME's settlements, as CSV or TSV. */
export async function* readTableFile(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  const collector = new Collector();
  const header = headerOf(file);
  const convert = header
    ? await converterFor(file, header, context)
    : new Refusal('malformed', 'no header row with the columns id and type was found');
  if (!header || convert instanceof Refusal) {
    if (file.opening.trim()) collector.addConverted(header?.line ?? 1, convert, () => '');
    yield* collector.take();
    return;
  }
  let count = 0;
  for await (const { line, cells, broken } of readRows(file, header, context.encoding)) {
    const input = broken === undefined ? convert(cells) : new Refusal('malformed', broken);
    if (input) collector.addConverted(line, input, () => cells.join(header.delimiter));
    if (++count % ROWS_PER_BATCH === 0) yield* collector.take();
  }
  yield* collector.take();
}
