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

/** The header, and then each row, with its line end. */
export function* csvTable<Column extends string>(
  columns: Readonly<Record<Column, 'text' | 'figure'>>,
  rows: Iterable<Partial<Record<NoInfer<Column>, string | number>>>,
): Generator<string> {
  const names = Object.keys(columns) as Column[];
  yield `${csvLine(names)}\n`;
  for (const row of rows) {
    const cells = names.map((name): CsvCell => {
      const value = row[name];
      return value === undefined ? undefined : columns[name] === 'figure' ? { figure: value } : String(value);
    });
    yield `${csvLine(cells)}\n`;
  }
}
