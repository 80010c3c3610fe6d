import { zipSync } from 'fflate';
import { messageOf } from '#libs/errors';
import type { Archive } from './archive';
import type { Survey } from './survey';
import { escaped } from './xml';

const KINDS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** The library would read such a section as empty. */
const withoutCdata = (xml: string) =>
  xml.replace(/<!\[CDATA\[(.*?)\]\]>/gs, (_, text: string) => escaped(text));

/** Its messages count the rows of a copy, which would mislead. */
function withoutPlace(message: string): string {
  return message.replace(/^<c\/> at row \d+, col \d+: /, 'a cell cannot be read: ');
}

/**
 * By sheet, row of its survey and column. A number is the text of its digits.
 * The library gets an archive of our making, since it would trust the sizes that a sender's declares.
 */
export async function valuesOf(archive: Archive, surveys: readonly Survey[]): Promise<unknown[][][]> {
  const strings = archive.pathOf('sharedStrings');
  const each = (element: (id: number) => string) => surveys.map((_, index) => element(index + 1)).join('');
  const parts = {
    'xl/workbook.xml': `<workbook>${each((id) => `<sheet name="${id}" id="s${id}"/>`)}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(
      (id) => `<Relationship Id="s${id}" Type="${KINDS}/worksheet" Target="${id}.xml"/>`,
    )}</Relationships>`,
    'xl/sharedStrings.xml': strings ? withoutCdata(archive.text(strings)) : '<sst/>',
    ...Object.fromEntries(surveys.map(({ copy }, index) => [`xl/${index + 1}.xml`, copy])),
  };
  const files = Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)] as const);
  const { buffer } = zipSync(Object.fromEntries(files), { level: 0 });
  // Its types are only for an ECMAScript module.
  const { default: readXlsxFile } = await import('read-excel-file/universal');
  try {
    return (await readXlsxFile(buffer, { parseNumber: (digits) => digits })).map(({ data }) => data);
  } catch (cause) {
    throw new Error(withoutPlace(messageOf(cause)), { cause });
  }
}
