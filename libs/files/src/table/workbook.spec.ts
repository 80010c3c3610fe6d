import writeWorkbook from 'write-excel-file/node';
import { readFile } from '#test/read-file';
import { workbook } from '#test/workbook';
import { RawFile } from '../raw-file';
import { readWorkbook } from './workbook';

const HEADER = [
  'id',
  'type',
  'time',
  'product',
  'expiry',
  'right',
  'strike',
  'member',
  'account',
  'long',
  'short',
];
const TIME = 'yyyy-mm-dd hh:mm:ss';
/** 2018-11-23 is day 43,427. */
const USUAL = [
  'P1',
  'position.loaded',
  { t: 'n', v: 43427.25, z: TIME },
  'OZC',
  '2018-12',
  'put',
  400,
  111,
  'house',
  10,
  null,
];
const row = (cells = {}) => HEADER.map((name, index) => cells[name] ?? USUAL[index]);

const open = (content, mebibytes = 4) => readWorkbook(new RawFile('book.xlsx', content), mebibytes);
const read = (cells, dialect = {}) =>
  readFile('book.xlsx', workbook({ Book: [['Positions'], [], HEADER, row(cells)] }), dialect);

describe('a workbook', () => {
  it('from another writer gives its typed dates, times, numbers and flags', async () => {
    const date = (text, format) => ({ value: new Date(`${text}Z`), type: Date, format });
    const bytes = await writeWorkbook([
      ['ID', 'Type', 'Time', 'Future', 'Month', 'Date', 'Price', 'Final'],
      [
        7,
        'settlement.published',
        date('2018-11-23T17:20:00', TIME),
        'ZC',
        date('2018-12-01T00:00', 'mmm-yy'),
        date('2018-11-23T00:00', 'dd/mm/yyyy'),
        3.5925 * 100,
        true,
      ],
    ]).toBuffer();
    expect((await readFile('prices.dat', bytes)).inputs).toEqual([
      {
        id: '7',
        type: 'settlement.published',
        time: '2018-11-23T23:20:00.000Z',
        data: { future: 'ZC', month: '2018-12', date: '2018-11-23', price: '359.25', final: true },
      },
    ]);
  });

  it.each([
    [{}, { time: '2018-11-23T12:00:00.000Z', data: { member: '111', long: 10, short: 0 } }],
    [{ time: { t: 'n', v: 43427.7222222222, z: TIME } }, { time: '2018-11-23T23:20:00.000Z' }],
    [{ time: { t: 'n', v: 43427.7500000116, z: TIME } }, { time: '2018-11-24T00:00:00.001Z' }],
    [{ time: { t: 'n', v: 43427, z: TIME } }, { time: '2018-11-23T06:00:00.000Z' }],
    [{ member: { t: 'n', v: 11, z: '000' } }, { data: { member: '011' } }],
    [
      { time: { t: 'd', v: '2018-11-23T17:20:00', z: 22 }, expiry: { v: 43427, z: 'yyyymmdd' } },
      { time: '2018-11-23T23:20:00.000Z', data: { expiry: '2018-12' } },
    ],
    [{ strike: { v: '3.5925000000000006E2', z: '[Red]0.00" cents"' } }, { data: { strike: '359.25' } }],
    [{ strike: 1.125, long: 1000 }, { data: { strike: '1.125', long: 1000 } }],
    [{ strike: 0.1 + 0.2 }, { data: { strike: '0.3' } }],
    [{ strike: '400,5', long: { t: 'n', v: 12, f: '5+7' } }, { data: { strike: '400.5', long: 12 } }],
  ])('with %j gives %j, whatever the decimal mark of its text', async (cells, input) => {
    expect(await read(cells, { decimal: 'comma' })).toMatchObject({ inputs: [input], faults: [] });
  });

  it.each([
    [{ id: 123456789012345680 }, 'has been rounded by a spreadsheet'],
    [{ account: { t: 'n', v: 43102, z: 'd-mmm' } }, 'has been turned into a date'],
    [{ strike: { t: 'n', v: 43108, z: 'd-mmm' } }, 'a fraction such as 1/8'],
    [{ expiry: { t: 'n', v: 46374, z: 'd-mmm' } }, 'is not a month'],
    [{ expiry: { v: 46199, z: 16 } }, 'may be one that the spreadsheet took for a day'],
    [{ time: { t: 'n', v: 43427, z: 'm/d/yy' } }, 'is not a date with a time of day'],
    [{ time: { t: 'n', v: 0.75, z: 'h:mm' } }, '"18:00:00" is not a date with a time of day'],
    [{ short: { t: 'e', v: '#REF!' } }, `short "#REF!" is a spreadsheet's sign`],
    [{ short: { t: 'n', f: 'A1+1' } }, 'has no value to show'],
    [{ long: 1.125 }, 'is not a whole number'],
  ])('with %j is refused, by its row', async (cells, cause) => {
    expect(await read(cells)).toMatchObject({
      inputs: [],
      faults: [expect.stringMatching(`^book.xlsx:4: .*${cause}`)],
    });
  });

  it('that counts its days from 1904 gives the same time', async () => {
    const bytes = workbook(
      { Book: [HEADER, row({ time: { t: 'n', v: 41965.25, z: TIME } }), row({ time: 41965.25 })] },
      { settings: '<workbookPr date1904="true"/>' },
    );
    expect((await readFile('book.xlsx', bytes)).inputs).toMatchObject(
      Array(2).fill({ time: '2018-11-23T12:00:00.000Z' }),
    );
  });

  it('has every sheet read that shows a table, and the others named', async () => {
    const sheets = {
      Notes: [['Sent on Friday']],
      A: [HEADER, row()],
      Old: { rows: [HEADER, row({ id: 'old' })], state: 'veryHidden' },
      B: [HEADER, row({ id: 'P2' }), row({ long: 'ten' })],
    };
    expect(await readFile('book.xlsx', workbook(sheets))).toMatchObject({
      inputs: [{ id: 'P1' }, { id: 'P2' }],
      faults: ['book.xlsx[B]:3: long "ten" is not a whole number'],
      notes: [
        expect.stringContaining('[Notes]: skipped, as no header row'),
        'book.xlsx[Old]: skipped, as it is hidden',
      ],
    });
  });

  it('is refused if it unpacks beyond the limit, whatever size it declares, or is cut short', async () => {
    const bytes = workbook({ Book: Array(100).fill(['x'.repeat(30_000)]) });
    await expect(open(bytes, 1)).rejects.toThrow('book.xlsx: unpacks to more than 1 MiB');

    const lying = Buffer.from(bytes);
    const entry = lying.lastIndexOf('PK\x01\x02', lying.lastIndexOf('xl/worksheets/sheet1.xml'));
    lying.writeUInt32LE(1_000, entry + 24);
    await expect(open(lying, 1)).rejects.toThrow('too many bytes');
    await expect(open(bytes.subarray(0, -40))).rejects.toThrow('book.xlsx: is a damaged workbook');
  });

  it('is read in the forms that other programs write', async () => {
    const cells = {
      id: { t: 's', v: 0 },
      account: { t: 'inlineStr', xml: '<is><r><t>R&amp;</t></r><r><t><![CDATA[<D>]]></t></r></is>' },
      short: { t: 'str', f: 'IF(1,"")', v: '' },
    };
    const bytes = workbook(
      { Book: [[], HEADER, row(cells)] },
      {
        strings: '<si><t><![CDATA[P_x0031_]]></t><rPh><t>pi</t></rPh></si>',
        edit: (xml) => xml.replace(/ r="\w+"/g, '').replace(/<(\/?)(?=[a-z])/g, '<$1x:'),
      },
    );
    expect(await readFile('book.xlsx', bytes)).toMatchObject({
      inputs: [{ id: 'P1', data: { account: 'R&<D>', long: 10, short: 0 } }],
      faults: [],
    });
  });

  it('is read though it links billions of cells, and has one in its last corner', async () => {
    const corner = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>';
    const links = '<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>';
    const edit = (xml) => xml.replace('</sheetData>', `${corner}$&${links}`);
    const [sheet] = await open(workbook({ Book: [HEADER, row()] }, { edit }));
    expect(sheet.find(['id']).rows()).toMatchObject([{ line: 2 }]);
  });

  it('is refused if it is small but stands for too much, and the next is still read', async () => {
    const edit = (xml) =>
      xml.replace('</sheetData>', `${'<row><c r="IV1"><v>1</v></c></row>'.repeat(30_000)}$&`);
    await expect(open(workbook({ Book: [] }, { edit }), 1)).rejects.toThrow('far more time or memory');
    const strings = `<si><t>${'x'.repeat(30_000)}</t></si>`;
    await expect(open(workbook({ Book: Array(600).fill([{ t: 's', v: 0 }]) }, { strings }))).rejects.toThrow(
      'far more text',
    );
    expect(await open(workbook({ Book: [HEADER] }))).toHaveLength(1);
  });

  it('is refused if a sheet breaks off, or points to a text that is not there', async () => {
    const edit = (xml) => xml.replace(/<\/sheetData>.*/, '');
    await expect(open(workbook({ Book: [HEADER] }, { edit }))).rejects.toThrow(
      /damaged workbook: .*sheet1.xml/,
    );
    await expect(open(workbook({ Book: [[{ t: 's', v: 7 }]] }))).rejects.toThrow('a cell cannot be read');
  });
});
