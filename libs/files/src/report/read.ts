import { describeOrigin, originOf, quote } from '#libs/contracts';
import { Refusal } from '#libs/rules';
import { type Entry, settlementReader } from '../cme';
import { readLines } from '../json';
import type { FileRecord, ReadContext } from '../records';
import type { TextFile } from '../text-file';
import { CROPS } from './crops';
import { edgeIn, END, headingIn, isRow, labelOf, type Title, titleIn } from './layout';
import { isOutOfScale } from './scales';
import { entryIn, type Section, sectionOf } from './sections';

interface Row extends FileRecord {
  readonly section: Section;
  readonly entry: Entry | Refusal;
}

/** Takes a report's lines in order, and keeps the rows that are ours. */
class Report {
  readonly rows: Row[] = [];
  title: Title | undefined;
  isWhole = false;
  private edge: number | undefined;
  private section: Section | undefined;
  private readonly doubted = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly context: ReadContext,
  ) {}

  /** Nothing beyond a line that it refuses can be trusted. */
  take(record: FileRecord): Refusal | undefined {
    const line = record.bytes.toString().replaceAll('\u00a0', ' ').trimEnd();
    const { edge, section } = this;
    if (edge === undefined) return this.takeOpening(line);
    if (titleIn(line))
      return new Refusal('malformed', 'a second report begins here, and needs a file of its own');

    if (line.trim() === END) this.isWhole = true;
    if (labelOf(line) === 'TOTAL') return undefined;
    if (!isRow(line)) this.section = this.open(line, record);
    else if (section) this.rows.push({ ...record, section, entry: entryIn(line, edge, section) });
    else this.context.onSkipped?.();
    return undefined;
  }

  private takeOpening(line: string): Refusal | undefined {
    const [title, edge] = [titleIn(line), edgeIn(line)];
    if (title instanceof Refusal) return title;
    if (edge instanceof Refusal) return edge;
    this.title ??= title;
    this.edge = edge;
    return edge === undefined || this.title
      ? undefined
      : new Refusal(
          'malformed',
          'no line above the header dates the report, as "PRICES AS OF 10/29/15" does',
        );
  }

  /** Each doubt is told once for a code, though every month has its own sections. */
  private open(line: string, { position }: FileRecord): Section | undefined {
    const heading = headingIn(line);
    const section = sectionOf(heading, this.context.rulebook);
    if (typeof section !== 'string') return section;
    const [doubt, place] = [`${heading.code} ${section}`, originOf({ file: this.name }, position)];
    if (!this.doubted.has(doubt))
      this.context.onNote?.(
        `${describeOrigin(place)}: ${quote(line.trim())} and any like it are skipped, as ${section}`,
      );
    this.doubted.add(doubt);
    return undefined;
  }
}

/** Gives the fault that ends the reading, if there is one. */
async function fill(report: Report, lines: AsyncIterable<FileRecord[]>): Promise<FileRecord | undefined> {
  for await (const records of lines) {
    for (const record of records) {
      const { message } = report.take(record) ?? {};
      if (message)
        return { ...record, fault: new Refusal('malformed', `${message}; the file is not read beyond this`) };
    }
  }
  return undefined;
}

/** CME's text settlement report, `stlags`. */
export async function* readReport(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  const { onNote, onSkipped } = context;
  const report = new Report(file.name, context);
  const ending = await fill(report, readLines(file, context.encoding));
  const { rows, title, isWhole } = report;
  if (!ending && !isWhole) onNote?.(`${file.name}: has no line "${END}", so it may be cut short`);
  const misscaled = CROPS.filter((crop) => isOutOfScale(crop, rows));
  for (const { Sym } of misscaled)
    onNote?.(
      `${file.name}: the options on ${Sym} are skipped, as their strikes are not on the scale that we know`,
    );

  const settlementOf = await settlementReader(file, context, { earlySign: title?.earlySign });
  const records = rows.flatMap(({ position, bytes, section, entry }): FileRecord | [] => {
    if (section.kind !== 'future' && misscaled.includes(section.crop)) {
      onSkipped?.();
      return [];
    }
    const input = entry instanceof Refusal ? entry : settlementOf({ ...entry, BizDt: title?.date });
    if (input instanceof Refusal) return { position, bytes, fault: input };
    return input ? { position, bytes: Buffer.from(JSON.stringify(input)) } : [];
  });
  if (ending) records.push(ending);
  if (records.length > 0) yield records;
}
