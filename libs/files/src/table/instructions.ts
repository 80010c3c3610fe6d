import { Refusal } from '#libs/rules';
import type { ReadContext } from '../records';
import type { TextFile } from '../text-file';
import { findHeader, readRows } from './rows';
import type { TableInput } from './inputs';
import { learnTable } from './table';

const COLUMNS = ['product', 'expiry', 'right', 'strike', 'account', 'action', 'quantity'];

/** A member's own table of instructions, which needs no id, type or time. Its rows have yet to be checked. */
export async function* readInstructionTable(
  file: TextFile,
  context: ReadContext,
): AsyncGenerator<{ line: number; input: TableInput | Refusal }> {
  const header = findHeader(file, COLUMNS);
  const table = header
    ? await learnTable(file, header, context)
    : new Refusal('malformed', `no header row with the columns ${COLUMNS.join(', ')} was found`);
  if (table instanceof Refusal) yield { line: header?.line ?? 1, input: table };
  else if (header) {
    for await (const { line, cells, broken } of readRows(file, header, context.encoding))
      yield { line, input: broken === undefined ? table.read(cells) : new Refusal('malformed', broken) };
  }
}
