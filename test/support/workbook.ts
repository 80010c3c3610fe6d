import { zipSync } from 'fflate';

// Writes workbooks as XML, so that a test can say exactly what another program would have saved.

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const KINDS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const tag = (name, content) => (content === undefined ? '' : `<${name}>${content}</${name}>`);

/**
 * A cell is a text, a number, null, or `{ t, v, f, z }`: its type, value, formula and format. `{ t, xml }` spells it out.
 * A sheet is its rows, or `{ rows, hiddenRows, columns, state }`. `edit` may change each part.
 */
export function workbook(sheets, { settings = '', strings = '', edit = (xml) => xml } = {}) {
  const formats = ['General'];
  const cellOf = (given, address) => {
    if (given === null) return '';
    if (typeof given === 'string') return `<c r="${address}" t="inlineStr"><is><t>${given}</t></is></c>`;
    const {
      t = 'n',
      v,
      f,
      z,
      xml = tag('f', f) + tag('v', v),
    } = typeof given === 'number' ? { v: given } : given;
    return `<c r="${address}" t="${t}" s="${z ? formats.push(z) - 1 : 0}">${xml}</c>`;
  };
  const sheetOf = ({ rows, hiddenRows = [], columns }) => {
    const data = rows.map((cells, above) => {
      const line = above + 1;
      const content = cells.map((cell, index) => cellOf(cell, String.fromCharCode(65 + index) + line));
      return `<row r="${line}"${hiddenRows.includes(line) ? ' hidden="1"' : ''}>${content.join('')}</row>`;
    });
    return `<worksheet ${MAIN}>${tag('cols', columns)}<sheetData>${data.join('')}</sheetData></worksheet>`;
  };
  const all = Object.entries(sheets).map(([name, sheet], index) => ({
    name,
    id: index + 1,
    ...(Array.isArray(sheet) ? { rows: sheet } : sheet),
  }));
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="${KINDS}/${kind}" Target="${target}"/>`;
  const listed = all.map(
    ({ name, id, state = 'visible' }) =>
      `<sheet name="${name}" sheetId="${id}" state="${state}" r:id="s${id}"/>`,
  );
  const parts = {
    ...Object.fromEntries(all.map((sheet) => [`xl/worksheets/sheet${sheet.id}.xml`, sheetOf(sheet)])),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${KINDS}">${settings}<sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': tag(
      'Relationships',
      all.map(({ id }) => link(`s${id}`, 'worksheet', `worksheets/sheet${id}.xml`)).join('') +
        link('a', 'styles', 'styles.xml') +
        link('b', 'sharedStrings', '/xl/sharedStrings.xml'),
    ),
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings}</sst>`,
  };
  // A format that is a number is one of the built-in ones.
  const codes = formats.map((z, index) =>
    z.length ? `<numFmt numFmtId="${164 + index}" formatCode='${z}'/>` : '',
  );
  const styles = formats.map((z, index) => `<xf numFmtId="${z.length ? 164 + index : z}"/>`);
  parts['xl/styles.xml'] = tag(
    'styleSheet',
    tag('numFmts', codes.join('')) + tag('cellXfs', styles.join('')),
  );
  const files = Object.entries(parts).map(([path, xml]) => [path, Buffer.from(edit(xml))]);
  return Buffer.from(zipSync(Object.fromEntries(files)));
}
