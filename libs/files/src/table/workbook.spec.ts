import { CFB, utils, write } from '@e965/xlsx';
import writeWorkbook from 'write-excel-file/node';
import { readFile } from '#test/read-file';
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

function workbook(sheets, Workbook = undefined) {
  const Sheets = Object.fromEntries(
    Object.entries(sheets).map(([name, rows]) => [name, utils.aoa_to_sheet(structuredClone(rows))]),
  );
  return write({ SheetNames: Object.keys(sheets), Sheets, Workbook }, { type: 'buffer', compression: true });
}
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
    [{ time: { t: 'n', v: 43427, z: 'm/d/yy' } }, 'is not a date with a time of day'],
    [{ time: { t: 'n', v: 0.75, z: 'h:mm' } }, '"18:00:00" is not a date with a time of day'],
    [{ short: { t: 'e', v: 0x17 } }, `short "#REF!" is a spreadsheet's sign`],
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
      { Book: [HEADER, row({ time: { t: 'n', v: 41965.25, z: TIME } })] },
      { WBProps: { date1904: true } },
    );
    expect((await readFile('book.xlsx', bytes)).inputs).toMatchObject([{ time: '2018-11-23T12:00:00.000Z' }]);
  });

  it('has every sheet read that shows a table, and the others named', async () => {
    const sheets = {
      Notes: [['Sent on Friday']],
      A: [HEADER, row()],
      Old: [HEADER, row({ id: 'old' })],
      B: [HEADER, row({ id: 'P2' }), row({ long: 'ten' })],
    };
    expect(
      await readFile('book.xlsx', workbook(sheets, { Sheets: [{}, {}, { Hidden: 1 }, {}] })),
    ).toMatchObject({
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
    const open = (content) => readWorkbook(new RawFile('book.xlsx', content), 1);
    await expect(open(bytes)).rejects.toThrow('book.xlsx: unpacks to more than 1 MiB');

    const lying = Buffer.from(bytes);
    const entry = lying.lastIndexOf('PK\x01\x02', lying.lastIndexOf('xl/worksheets/sheet1.xml'));
    lying.writeUInt32LE(1_000, entry + 24);
    await expect(open(lying)).rejects.toThrow('too many bytes');
    await expect(open(bytes.subarray(0, -40))).rejects.toThrow('book.xlsx: is a damaged workbook');
  });

  it('is refused if it is small but links billions of cells, and the next is still read', async () => {
    const bytes = workbook({ Book: [HEADER] });
    const archive = CFB.read(bytes, { type: 'buffer' });
    const sheet = CFB.find(archive, 'sheet1.xml');
    const links = '<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>';
    sheet.content = Buffer.from(String(Buffer.from(sheet.content)).replace('</sheetData>', `$&${links}`));
    const open = (content) => readWorkbook(new RawFile('book.xlsx', content), 4);
    await expect(open(CFB.write(archive, { fileType: 'zip', type: 'buffer' }))).rejects.toThrow(
      'far more time or memory',
    );
    expect(await open(bytes)).toHaveLength(1);
  });
});
