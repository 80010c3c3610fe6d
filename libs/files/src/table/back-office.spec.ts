import { readFile } from '#test/read-file';

const POSITIONS = 'id,type,time,product,expiry,right,strike,member,account,long,short';
const position = (cells = {}) => {
  const usual = [
    'P1',
    'position.loaded',
    '2018-11-23 06:00',
    'OZC',
    '2018-12',
    'put',
    '400',
    '111',
    'house',
    '10',
    '0',
  ];
  return POSITIONS.split(',')
    .map((name, index) => cells[name] ?? usual[index])
    .join();
};
const read = (...rows) => readFile('book.csv', [POSITIONS, ...rows].join('\n'));

describe("a back office's table", () => {
  it.each([
    [{ long: '10', short: '' }, { data: { long: 10, short: 0 } }],
    [{ long: '', short: '10' }, { data: { long: 0, short: 10 } }],
    [{ long: '', short: '-10' }, { data: { long: 0, short: 10 } }],
    [{ long: '', short: '(10)' }, { data: { long: 0, short: 10 } }],
    [
      { id: '="007"', member: '="011"', long: '="5"' },
      { id: '007', data: { member: '011', long: 5 } },
    ],
    [{ member: '"=""011"""' }, { data: { member: '011' } }],
    [{ member: "'011" }, { data: { member: '011' } }],
    [{ expiry: 'JLY 19' }, { data: { expiry: '2019-07' } }],
    [{ expiry: 'DEC 18' }, { data: { expiry: '2018-12' } }],
    [{ strike: "'4" }, { data: { strike: '0.5' } }],
    [{ strike: "-'4" }, { data: { strike: '-0.5' } }],
    [
      { id: '1E5', member: '011' },
      { id: '1E5', data: { member: '011' } },
    ],
    [{ id: '1542985200000000000' }, { id: '1542985200000000000' }],
  ])('with %j gives %j', async (cells, input) => {
    expect(await read(position(cells))).toMatchObject({ inputs: [input], faults: [] });
  });

  it.each([
    '20181123-23:20:00',
    '20181123-23:20:00.000',
    '20181123-17:20:00-06',
    '2018-11-23 17:20 America/Chicago',
    '2018-11-23 17:20 (US/Central)',
    '11/23/2018 5:20 PM Chicago time',
    '2018-11-23 18:20:00 ET',
    '2018-11-23 6:20 pm EST',
    '2018-11-24 00:20 CET',
    '2018-11-23 17:20 UTC-6',
    '2018-11-23 15:20 America/Los_Angeles',
    '2018-11-24T08:20+09:00[Asia/Tokyo]',
  ])('reads %s as 17:20 in Chicago', async (time) => {
    expect((await read(position({ time }))).inputs).toMatchObject([{ time: '2018-11-23T23:20:00.000Z' }]);
  });

  it.each([
    [{ id: '1.23457E+17' }, 'id "1.23457E+17" has been rounded by a spreadsheet'],
    [{ member: '111.0' }, 'member "111.0" has been taken for a number'],
    [{ member: '=H2' }, 'member "=H2" is a formula'],
    [{ long: '-10' }, 'data.long must be a whole number from 0'],
    [{ long: '#N/A' }, `long "#N/A" is a spreadsheet's sign`],
    [{ account: '#REF!' }, `account "#REF!" is a spreadsheet's sign`],
    [{ long: '', short: '' }, 'data.long is missing'],
    [{ time: '2018-11-23 17:20 IST' }, 'has the zone "IST", which is not known'],
    [{ time: '2018-11-04 01:30 ET' }, "the hour that New York's clocks repeat"],
  ])('with %j is refused with the cause', async (cells, cause) => {
    expect(await read(position(cells))).toMatchObject({
      inputs: [],
      faults: [expect.stringContaining(cause)],
    });
  });

  it('refuses two rows whose ids were cut to the same 15 digits', async () => {
    const { inputs, faults } = await read(...Array(2).fill(position({ id: '123456789012345000' })));
    expect([inputs, faults]).toEqual([
      [],
      Array(2).fill(expect.stringContaining("a spreadsheet's 15 digits")),
    ]);
  });

  it('refuses a negative short among positive ones', async () => {
    expect(await read(position({ short: '5' }), position({ id: 'P2', short: '-5' }))).toMatchObject({
      inputs: [{ id: 'P1' }],
      faults: [expect.stringContaining(':3: short "-5" is negative, though other shorts are positive')],
    });
  });

  it('skips a total with a note, but not an input whose id is Total', async () => {
    expect(
      await read(position({ id: 'Total 1' }), 'Total,,,,,,,,,10,10', ',,,OZC,,,,,Grand total:,10,10'),
    ).toMatchObject({
      inputs: [{ id: 'Total 1' }],
      faults: [],
      notes: ['book.csv:3: skipped, as a total', 'book.csv:4: skipped, as a total'],
    });
  });

  it('says so when it takes a code page for granted', async () => {
    const latin = Buffer.from(`${POSITIONS}\n${position({ account: 'privé' })}`, 'latin1');
    const { inputs, notes } = await readFile('book.csv', latin);
    expect([inputs[0].data.account, notes[0]]).toEqual([
      'privé',
      expect.stringContaining('read as Windows-1252'),
    ]);
  });

  it("reads CAB as a cabinet price in an option's settlement", async () => {
    const csv =
      'id,type,time,product,expiry,right,strike,date,premium\nO,option-settlement.published,2018-11-21 15:00,OZC,DEC 18,put,300,2018-11-21,CAB';
    expect((await readFile('in.csv', csv)).inputs).toMatchObject([{ data: { premium: '0.02' } }]);
  });
});

describe('a file of an unknown kind', () => {
  it.each([
    ['prices.txt', "Corn prices\nMonth   Settle\nDEC 18  359'0\nMAR 19  370'4\n"],
    ['prices.json', 'one\ntwo\nthree\n'],
    ['prices.pdf', Buffer.from('%PDF-1.7\n\xe2\xe3\n1 0 obj\n', 'latin1')],
    ['trades.xml', `<FIXML><Batch>${'<TrdCaptRpt/>\n'.repeat(3)}</Batch></FIXML>`],
  ])('gets one message: %s', async (name, content) => {
    expect((await readFile(name, content)).faults).toEqual([
      expect.stringMatching(/:1: .*(none of it is read|is neither)/),
    ]);
  });

  it('is not one whose first line alone is bad', async () => {
    const bust = '{"id":"B","type":"trade.busted","time":"2018-11-23T10:00:00Z","data":{"trade":"T"}}';
    expect(await readFile('feed.txt', `garbled\n${bust}\n`)).toMatchObject({
      inputs: [{ id: 'B' }],
      faults: [expect.any(String)],
    });
  });
});
