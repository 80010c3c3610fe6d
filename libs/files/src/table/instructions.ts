import { Refusal } from '#libs/rules';
import type { RawFile } from '../raw-file';
import type { ReadContext } from '../records';
import { TextFile } from '../text-file';
import { csvOf } from './csv';
import { InputTable, type TableInput } from './inputs';
import { isWorkbook, readWorkbook } from './workbook';

const COLUMNS = ['product', 'expiry', 'right', 'strike', 'account', 'action', 'quantity'];
const WORKBOOK_MEBIBYTES = 4;

/** A member's own table of instructions, which needs no id, type or time. Its rows have yet to be checked. */
export async function* readInstructionTable(
  file: RawFile,
  context: ReadContext,
): AsyncGenerator<{ line: number; input: TableInput | Refusal }> {
  const sources = isWorkbook(file)
    ? (await readWorkbook(file, WORKBOOK_MEBIBYTES)).filter(({ isHidden }) => !isHidden)
    : [csvOf(new TextFile(file), context.encoding)];
  const [table, another] = sources.flatMap((source) => source.find(COLUMNS) ?? []);
  if (!table || another) {
    const fault = another
      ? 'several sheets hold instructions; send one at a time'
      : `no header row with the columns ${COLUMNS.join(', ')} was found`;
    yield { line: 1, input: new Refusal('malformed', fault) };
    return;
  }
  const inputs = await InputTable.learn(table, context);
  if (inputs instanceof Refusal) yield { line: table.header.line, input: inputs };
  else
    for await (const row of table.rows())
      if (!inputs.isTotal(row)) yield { line: row.line, input: inputs.read(row) };
}
