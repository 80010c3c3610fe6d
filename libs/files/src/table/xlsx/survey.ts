import { columnName } from '../table';
import { type Attributes, escaped, isSet, walk } from './xml';

const COLUMNS_READ = 256;
/** The library would drop an error, and take a written date for local time, so it is given both as text. */
const AS_TEXT = ['e', 'd'];

/** What a cell is, apart from its value. */
export interface Marks {
  readonly type: string;
  readonly style: number;
  isFormula: boolean;
  hasValue: boolean;
}

export interface SurveyedRow {
  readonly line: number;
  readonly isHidden: boolean;
  readonly cells: (Marks | undefined)[];
}

/** Columns count from 0. */
function placeOf(address: string): { column: number; line: number } {
  const [, letters, line] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(address.toUpperCase()) ?? [];
  if (!letters) throw new Error(`${address.slice(0, 20)} is no cell's address`);
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { column, line: Number(line) };
}

/**
 * Takes from a sheet what the library does not show, and makes the plain copy that the library is given.
 * The copy has no styles, so each number comes back as its digits. Each of its cells has an address, which some writers
 * leave out and the library needs. It has no empty rows and no far columns, all of which the library would fill.
 */
export class Survey {
  /** Those of the copy, in its order. */
  readonly rows: SurveyedRow[] = [];
  readonly hiddenColumns = new Set<number>();
  private readonly copied: string[] = [];
  /** An array formula stands in its first cell only. By column, the last line that one fills. */
  private readonly filledTo: number[] = [];
  private row: SurveyedRow = { line: 0, isHidden: false, cells: [] };
  private contents: string[] = [];
  private column = -1;
  private cell: Marks | undefined;
  private content = '';
  private isInValue = false;

  constructor(path: string, xml: string) {
    walk(path, xml, {
      open: (name, attributes) => this.open(name, attributes),
      close: (name) => this.close(name),
      text: (text) => this.text(text),
    });
  }

  get copy(): string {
    return `<worksheet><sheetData>${this.copied.join('')}</sheetData></worksheet>`;
  }

  private open(name: string, attributes: Attributes): void {
    const { r, t: type = 'n', s: style = '0', hidden, ht, width, min, max, ref } = attributes;
    if (this.cell && name === 'f') {
      this.cell.isFormula = true;
      if (type === 'array' && ref) this.fill(ref);
    } else if (this.cell) {
      this.content += `<${name}>`;
      this.isInValue = name === 'v' || name === 't';
      // A formula may give an empty text, but not an empty number.
      this.cell.hasValue ||= this.isInValue && this.cell.type === 'str';
    } else if (name === 'c') {
      this.column = r ? placeOf(r).column : this.column + 1;
      const isFormula = this.row.line <= (this.filledTo[this.column] ?? 0);
      [this.cell, this.content] = [{ type, style: Number(style), isFormula, hasValue: false }, ''];
    } else if (name === 'row') {
      const line = r && /^\d{1,7}$/.test(r) ? Number(r) : this.row.line + 1;
      this.row = { line, isHidden: isSet(hidden) || Number(ht) === 0, cells: [] };
      [this.column, this.contents] = [-1, []];
    } else if (name === 'col' && (isSet(hidden) || Number(width) === 0)) {
      for (let column = 0; column < COLUMNS_READ; column++)
        if (column + 1 >= Number(min) && column < Number(max)) this.hiddenColumns.add(column);
    }
  }

  private fill(range: string): void {
    const { column, line } = placeOf(range.slice(range.indexOf(':') + 1));
    for (let index = this.column; index <= column && index < COLUMNS_READ; index++)
      this.filledTo[index] = line;
  }

  private text(text: string): void {
    if (!this.cell || !this.isInValue) return;
    this.content += escaped(text);
    this.cell.hasValue = true;
  }

  private close(name: string): void {
    const { cell, column, row } = this;
    this.isInValue = false;
    if (cell && name === 'c') {
      this.cell = undefined;
      if (column >= COLUMNS_READ || !(cell.hasValue || cell.isFormula)) return;
      const type = AS_TEXT.includes(cell.type) ? 'str' : escaped(cell.type);
      row.cells[column] = cell;
      this.contents[column] =
        `<c r="${columnName(column)}${this.rows.length + 1}" t="${type}">${this.content}</c>`;
    } else if (cell) {
      if (name !== 'f') this.content += `</${name}>`;
    } else if (name === 'row' && row.cells.length > 0) {
      this.rows.push(row);
      this.copied.push([`<row r="${this.rows.length}">`, ...this.contents, '</row>'].join(''));
    }
  }
}
