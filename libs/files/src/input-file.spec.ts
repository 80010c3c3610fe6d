import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { EXAMPLE } from '#test/cli';
import { readFile } from '#test/read-file';

const named = (text) => text.replaceAll('customer', 'clientèle €');
const NDJSON = named(readFileSync(EXAMPLE, 'utf8'));
const CSV = named(readFileSync(EXAMPLE.replace('.ndjson', '.csv'), 'utf8'));
const OBJECTS = NDJSON.trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const withMark = (text, encoding) => encode(text, encoding, { addBOM: true });
const inHeader = (change) => CSV.replace(/^.*/, change);

let clean;
beforeAll(async () => {
  clean = await readFile('clean.ndjson', NDJSON);
  expect([clean.inputs.length, clean.faults]).toEqual([18, []]);
});

describe('a table reads the same as NDJSON', () => {
  it.each(
    Object.entries({
      'when clean': CSV,
      'with a byte-order mark': withMark(CSV, 'utf8'),
      'in UTF-16': withMark(CSV, 'utf16le'),
      'in big-endian UTF-16 without a mark': encode(CSV, 'utf16be'),
      'in Windows-1252': encode(CSV, 'win1252'),
      'with CRLF': CSV.replaceAll('\n', '\r\n'),
      'with CR': CSV.replaceAll('\n', '\r'),
      'with tabs': CSV.replaceAll(',', '\t'),
      'with semicolons and decimal commas': CSV.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2'),
      'with a title and empty rows': `Expiry, the "night\n,,,\n\n${CSV.replaceAll('\n', '\n,,\n\n')}`,
      'with headings in capitals and spaces': inHeader((header) => header.toUpperCase().replaceAll('_', ' ')),
      'with padded and quoted cells': CSV.replace(/[^,\n]+/g, ' "$& "'),
      'with TRUE, C and PUT': CSV.replaceAll('true', 'TRUE')
        .replaceAll(',call,', ',C,')
        .replaceAll(',put,', ',PUT,'),
      'with eighths and fractions': CSV.replace('499.75', "499'6").replace('11.125', '11 1/8'),
      'with American dates': CSV.replace(/2018-11-(\d\d)/g, '11/$1/2018'),
      ...Object.fromEntries(
        ['Dec-18', 'DEC18', '201812', 'Z18', '12/1/2018'].map((month) => [
          `with ${month}`,
          CSV.replaceAll('2018-12', month),
        ]),
      ),
    }),
  )('%s', async (_, content) => {
    expect(await readFile('inputs.csv', content)).toMatchObject({ inputs: clean.inputs, faults: [] });
  });

  it('whatever its text holds', async () => {
    const text = fc
      .string({ unit: fc.constantFrom(...'a",;\t\né😀='), minLength: 1 })
      .map((inner) => `a${inner}z`);
    await fc.assert(
      fc.asyncProperty(
        fc.array(text, { minLength: 1, maxLength: 4 }),
        fc.constantFrom(',', ';', '\t'),
        async (trades, delimiter) => {
          const rows = [
            ['id', 'type', 'time', 'trade'],
            ...trades.map((trade) => [
              'B',
              'trade.busted',
              '2018-11-23 09:00',
              `"${trade.replaceAll('"', '""')}"`,
            ]),
          ];
          const { inputs } = await readFile(
            'inputs.txt',
            rows.map((row) => row.join(delimiter)).join('\r\n'),
          );
          expect(inputs.map(({ data }) => data.trade)).toEqual(trades);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe('a table that cannot be read', () => {
  it.each([
    [`Title\n\n${CSV.replace(',25,', ',many,')}`, 'inputs.csv:6: quantity "many" is not a whole number'],
    [CSV.replace('T1,', '"T\n1",').replace(',50,', ',1,050,'), 'inputs.csv:6: '],
    [inHeader('$&,Strike'), 'inputs.csv:1: the header has two columns for strike'],
    [CSV.replace('I2,', '"I2,'), 'inputs.csv:17: a quote is never closed'],
    [CSV.replace(/^.*\n/, ''), 'inputs.csv:1: no header row'],
  ])('names the line and the cause, case %#', async (content, fault) => {
    expect((await readFile('inputs.csv', content)).faults).toEqual([expect.stringContaining(fault)]);
  });

  it('asks for the encoding of a file that mixes two, and refuses an old workbook', async () => {
    await expect(
      readFile('inputs.csv', Buffer.concat([Buffer.from(CSV), encode(CSV, 'win1252')])),
    ).rejects.toThrow('--encoding');
    await expect(readFile('inputs.csv', Buffer.from('d0cf11e0', 'hex'))).rejects.toThrow(
      'save it as .xlsx or CSV',
    );
  });
});

describe('JSON reads the same', () => {
  it.each(
    Object.entries({
      'with a byte-order mark': withMark(NDJSON, 'utf8'),
      'in UTF-16': withMark(NDJSON, 'utf16le'),
      'with blank lines and CRLF': `\r\n${NDJSON.replaceAll('\n', '\r\n \r\n')}`,
      'without a last line end': NDJSON.trim(),
      'as an array on one line': JSON.stringify(OBJECTS),
      'as an indented array': JSON.stringify(OBJECTS, undefined, 2),
      'as indented objects': OBJECTS.map((object) => JSON.stringify(object, undefined, 2)).join('\n'),
    }),
  )('%s', async (_, content) => {
    expect(await readFile('inputs.json', content)).toEqual(clean);
  });

  it('across the pieces that a large array is streamed in', async () => {
    const many = Array.from({ length: 12_000 }, (_, i) => ({ ...OBJECTS[2], id: `}]"\\${i}` }));
    expect((await readFile('inputs.json', JSON.stringify(many))).inputs.map(({ id }) => id)).toEqual(
      many.map(({ id }) => id),
    );
  });

  it('and names the bad item of an array', async () => {
    const { inputs, faults } = await readFile('inputs.json', JSON.stringify([OBJECTS[0], 7, {}, OBJECTS[1]]));
    expect([inputs.length, faults]).toEqual([
      2,
      ['inputs.json:1 (item 2): the record is not a JSON object', 'inputs.json:1 (item 3): type is missing'],
    ]);
  });
});
