import { posix } from 'node:path';
import { type Attributes, isSet, walk } from './xml';

/** The XML files in a workbook's archive, by their names in lower case. */
export type Parts = ReadonlyMap<string, Uint8Array>;

/** Of the formats that a workbook need not spell out, those that are dates. All that counts is which parts they show. */
// prettier-ignore
const BUILT_IN_DATES = {
  'yyyy-mm-dd': [14, 15, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58],
  'd-mmm': [16],
  'yyyy-mm-dd h:mm': [18, 19, 20, 21, 22, 32, 33, 34, 35, 45, 46, 47],
};

/** What a workbook says of itself: its sheets, its formats, and how far its formulas can be trusted. */
export class Archive {
  readonly sheets: { title: string; isHidden: boolean; path: string | undefined }[] = [];
  /** By the number of a cell's style. */
  readonly formats: string[] = [];
  countsFrom1904 = false;
  /** Its writer did not calculate it, and leaves that to the spreadsheet that opens it. */
  isUncalculated = false;
  private readonly links: Attributes[] = [];

  constructor(private readonly parts: Parts) {
    this.eachElement('xl/_rels/workbook.xml.rels', (name, link) => {
      if (name === 'Relationship') this.links.push(link);
    });
    this.eachElement('xl/workbook.xml', (name, attributes) => this.learn(name, attributes));
    const styles = this.pathOf('styles');
    if (styles) this.learnFormats(styles);
  }

  text(path: string): string {
    const bytes = this.parts.get(path.toLowerCase());
    if (!bytes) throw new Error(`${path} is missing`);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return new TextDecoder(encoding).decode(bytes);
  }

  /** A workbook may link to such a part and not have it, if it needs none. */
  pathOf(kind: 'styles' | 'sharedStrings'): string | undefined {
    const path = targetOf(this.links.find(({ Type }) => Type?.endsWith(`/${kind}`)));
    return path && this.parts.has(path.toLowerCase()) ? path : undefined;
  }

  private eachElement(path: string, open: (name: string, attributes: Attributes) => void): void {
    walk(path, this.text(path), { open });
  }

  private learn(name: string, attributes: Attributes): void {
    const { date1904, fullCalcOnLoad, calcCompleted = '1', calcMode, calcOnSave = '1' } = attributes;
    if (name === 'workbookPr') this.countsFrom1904 ||= isSet(date1904);
    if (name === 'calcPr')
      this.isUncalculated =
        isSet(fullCalcOnLoad) || !isSet(calcCompleted) || (calcMode === 'manual' && !isSet(calcOnSave));
    if (name !== 'sheet') return;
    const { name: title = '', state = 'visible' } = attributes;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const link = this.links.find(({ Id }) => Id === id);
    if (!link) throw new Error(`the sheet ${title} is missing`);
    // A chart can be a sheet too.
    const path = link.Type?.endsWith('/worksheet') ? targetOf(link) : undefined;
    this.sheets.push({ title, isHidden: state !== 'visible', path });
  }

  private learnFormats(path: string): void {
    const codes = new Map(
      Object.entries(BUILT_IN_DATES).flatMap(([code, ids]) => ids.map((id) => [String(id), code])),
    );
    let list = '';
    this.eachElement(path, (name, { numFmtId = '', formatCode = '' }) => {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(name)) list = name;
      if (name === 'numFmt' && list === 'numFmts') codes.set(numFmtId, formatCode);
      if (name === 'xf' && list === 'cellXfs') this.formats.push(codes.get(numFmtId) ?? '');
    });
  }
}

function targetOf(link: Attributes | undefined): string | undefined {
  return link?.Target && posix.resolve('/xl', link.Target).slice(1);
}
