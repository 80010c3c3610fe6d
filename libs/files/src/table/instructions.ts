import { quote } from '#libs/contracts';
import { Refusal } from '#libs/rules';
import type { RawFile } from '../raw-file';
import type { ReadContext } from '../records';
import { TextFile } from '../text-file';
import { csvOf } from './csv';
import { InputTable, isInputColumn, type TableInput } from './inputs';
import { isWorkbook, readWorkbook } from './workbook';

const COLUMNS = ['product', 'expiry', 'right', 'strike', 'account', 'action', 'quantity'];
const WORKBOOK_MEBIBYTES = 4;

export interface InstructionTable {
  /** They have yet to be checked. */
  readonly rows: { line: number; isHidden?: boolean; input: TableInput | Refusal }[];
  /** What is read otherwise than the member sees it in a spreadsheet. */
  readonly cautions: string[];
}

/** A member's own table of instructions, which needs no id, type or time. */
export async function readInstructionTable(file: RawFile, context: ReadContext): Promise<InstructionTable> {
  const sheets = isWorkbook(file) ? await readWorkbook(file, WORKBOOK_MEBIBYTES) : undefined;
  const sources = sheets?.filter(({ isHidden }) => !isHidden) ?? [
    csvOf(new TextFile(file), context.encoding),
  ];
  const cautions = (sheets ?? [])
    .filter((sheet) => sheet.isHidden && sheet.find(COLUMNS))
    .map(({ title }) => `the sheet ${quote(title)} holds instructions but is hidden, so it is not read`);
  const refused = (line: number, input: Refusal) => ({ rows: [{ line, input }], cautions });

  const [table, another] = sources.flatMap((source) => source.find(COLUMNS) ?? []);
  if (!table || another) {
    const fault = another
      ? 'several sheets hold instructions; send one at a time'
      : `no header row with the columns ${COLUMNS.join(', ')} was found`;
    return refused(1, new Refusal('malformed', fault));
  }
  const inputs = await InputTable.learn(table, context);
  if (inputs instanceof Refusal) return refused(table.header.line, inputs);
  const rows: InstructionTable['rows'] = [];
  for await (const row of table.rows())
    if (!inputs.isTotal(row)) rows.push({ line: row.line, isHidden: row.isHidden, input: inputs.read(row) });
  return { rows, cautions: [...(table.cautions?.(isInputColumn) ?? []), ...cautions] };
}
