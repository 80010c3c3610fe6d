import { grouped } from '#libs/figures';
import { table } from '../text';

const ROWS_SHOWN = 20;

/** A titled table that keeps its first rows and counts the rest. */
export class Section {
  private readonly rows: string[][] = [];
  private hidden = 0;

  constructor(
    private readonly title: string,
    private readonly headings: readonly string[],
  ) {}

  add(row: () => string[]): void {
    if (this.rows.length < ROWS_SHOWN) this.rows.push(row());
    else this.hidden++;
  }

  lines(): string[] {
    if (this.rows.length === 0) return [];
    const more = this.hidden > 0 ? [`… and ${grouped(this.hidden)} more`] : [];
    return ['', this.title, ...[...table(this.headings, this.rows), ...more].map((line) => `  ${line}`)];
  }
}
