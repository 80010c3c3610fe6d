import { CBOT } from '#libs/rules';
import { readFile } from '#test/read-file';
import { workbook } from '#test/workbook';
import { RawFile } from '../raw-file';
import { readInstructionTable } from './instructions';

const HEADER = 'id type time product expiry right strike member account action quantity note'.split(' ');
const SERIES = ['OZC', '2018-12', 'put', 370, '111', 'house', 'abandon'];
const abandon = (quantity, note = null) => [
  'I',
  'instruction.submitted',
  '2018-11-23 17:20',
  ...SERIES,
  quantity,
  note,
];
const read = (sheet, settings = '') => readFile('book.xlsx', workbook({ Book: sheet }, { settings }));
const quantities = ({ inputs }) => inputs.map(({ data }) => data.quantity);

describe('a formula', () => {
  const rows = [
    HEADER,
    abandon({ f: '10-6', v: 0 }),
    abandon({ xml: '<f t="array" ref="K3:K4">A1:A2</f><v>0</v>' }),
    abandon(0),
    abandon(0, { f: '1+1', v: 2 }),
    abandon({ f: '10-6', v: 4 }),
  ];

  it.each(['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])(
    'in a workbook with %s is refused by its cell if it has a placeholder, and otherwise noted',
    async (flags) => {
      const result = await read(rows, `<calcPr ${flags}/>`);
      expect(result).toMatchObject({
        faults: [2, 3, 4].map((line) =>
          expect.stringMatching(`:${line}: quantity .*"K${line}" was never calculated`),
        ),
        notes: [expect.stringContaining('book.xlsx: cell K6 is read as last saved')],
      });
      expect(quantities(result)).toEqual([0, 4]);
    },
  );

  it('that a spreadsheet has calculated may give 0', async () => {
    const result = await read(rows, '<calcPr calcId="191029"/>');
    expect([quantities(result), result.notes]).toEqual([[0, 0, 0, 0, 4], []]);
  });
});

describe('what a sheet hides', () => {
  const sheet = {
    rows: [HEADER, abandon(1, 'phoned'), abandon(2), abandon(3), abandon(4), abandon(5), []],
    hiddenRows: [3, 4, 6, 7],
    columns: '<col min="7" max="7" width="0"/><col min="11" max="16384" hidden="true"/>',
  };
  const cautions = [
    'rows 3 to 4, 6 are hidden or filtered out, and read all the same',
    'columns G (strike), K (quantity) are hidden, and read all the same',
  ];

  it('is read, and named in a note if it bears on an input', async () => {
    const result = await read(sheet);
    expect(quantities(result)).toEqual([1, 2, 3, 4, 5]);
    expect(result.notes).toEqual(cautions.map((caution) => `book.xlsx: ${caution}`));
  });

  it("is a caution in a member's upload, and so is a hidden sheet of instructions", async () => {
    const Lists = { rows: [['put']], state: 'hidden' };
    const bytes = workbook({ Lists, Old: { ...sheet, state: 'hidden' }, Tonight: sheet });
    const table = await readInstructionTable(new RawFile('the file', bytes), { rulebook: CBOT });
    expect(table.rows.filter(({ isHidden }) => isHidden).map(({ line }) => line)).toEqual([3, 4, 6]);
    expect(table.cautions).toEqual([
      ...cautions,
      'the sheet "Old" holds instructions but is hidden, so it is not read',
    ]);
  });
});
