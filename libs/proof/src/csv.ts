/** A figure that this program wrote. Unlike a sender's text, it may begin with a minus sign. */
export interface Figure {
  readonly figure: string | number;
}

export type CsvCell = string | Figure | undefined;

/** A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first. */
function formatCell(cell: CsvCell): string {
  if (typeof cell !== 'string') return String(cell?.figure ?? '');
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(cells: readonly CsvCell[]): string {
  return cells.map(formatCell).join(',');
}
