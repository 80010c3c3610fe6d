import { quote } from '#libs/contracts';
import { Refusal } from '#libs/rules';

/** Why a cell cannot be read, or could be read in two ways. It follows the column's name and the cell's text. */
export class Unclear extends Error {}

const SPREADSHEET_ERROR = /^#(N\/A|(VALUE|REF|DIV\/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{2,})$/;

const UNCALCULATED = '#UNCALCULATED:';

/** Stands in a workbook's cell whose formula has no value. */
export const uncalculatedSign = (address: string) => `${UNCALCULATED}${address}`;

export function readCell<Value>(column: string, cell: string, read: () => Value): Value | Refusal {
  if (cell.startsWith(UNCALCULATED))
    return new Refusal(
      'malformed',
      `${column} has no value to show, since the formula in cell ${quote(cell.slice(UNCALCULATED.length))} was never calculated; have a spreadsheet recalculate the workbook, and save it again`,
    );
  try {
    if (SPREADSHEET_ERROR.test(cell))
      throw new Unclear("is a spreadsheet's sign that it has no value to show");
    return read();
  } catch (error) {
    if (!(error instanceof Unclear)) throw error;
    return new Refusal('malformed', `${column} ${quote(cell)} ${error.message}`);
  }
}
