import { rulebookFrom } from '#libs/settings';
import { MEAL_IN_CENTS } from '#test/cme';
import { readFile } from '#test/read-file';

// The layout is CME Group's, and the figures are made up.

const FINAL = '         FINAL PRE-CLEARING PRICES AS OF 11/05/18 06:00 PM (CST)';
const NARROW = [6, 9, 10, 9, 11, 10, 8, 12, 11];
const WIDE = [6, 16, 13, 13, 13, 13, 13, 12, 15];

/** A section is its heading, and then a label and a settlement for each row. */
function report(sections, { title = FINAL, widths = NARROW, open = '----' } = {}) {
  const line = (label, ...cells) =>
    label.padEnd(widths[0]) + cells.map((cell, at) => cell.padStart(widths[at + 1])).join('');
  const row = ([label, settlement]) =>
    line(label, open, '----', '----', '----', settlement, 'UNCH', '', "999'0");
  return [
    title,
    'MTH/                 ---- DAILY ---',
    line('STRIKE', 'OPEN', 'HIGH', 'LOW', 'LAST', 'SETT', 'CHGE', 'EST.VOL', 'SETT'),
    ...sections.flatMap(([heading, ...rows]) => [
      heading,
      ...rows.map((cells) => row(cells.split(' '))),
      'TOTAL       12',
    ]),
    '*** END OF REPORT ***\n',
  ].join('\n');
}

async function read(content, dialect = {}) {
  const { inputs, ...rest } = await readFile('stlags', content, dialect);
  const prices = inputs.map(({ data }) =>
    data.future
      ? `${data.future} ${data.month} ${data.price}${data.final ? '' : ' preliminary'}`
      : `${data.product} ${data.expiry} ${data.strike} ${data.right} ${data.premium}`,
  );
  return { prices, ...rest };
}

const CORN = ['C Corn Futures', "DEC18 374'2"];
const CALLS = ['PY DEC18 Corn Options CALL', "3700 7'5"];
const BOTH = ['ZC 2018-12 374.25', 'OZC 2018-12 370 call 7.625'];
const clean = (...prices) => ({ prices, faults: [], notes: [], skipped: 0 });

describe("CME's text report", () => {
  it.each([
    ['W Wheat Futures', "JLY19 531'6", 'ZW 2019-07 531.75'],
    ['KEF Kansas City Wheat Futures', "DEC18 502'0", 'KE 2018-12 502'],
    ['O Oats Futures', "DEC18 281'4", 'ZO 2018-12 281.5'],
    ['S Soybean Futures', "JAN19 1003'2", 'ZS 2019-01 1003.25'],
    ['SM Soybean Meal Futures', 'DEC18 311.4', 'ZM 2018-12 311.4'],
    ['BO Soybean Oil Futures', 'DEC18 28.03', 'ZL 2018-12 28.03'],
    ['ZL Soybean Oil Futures', 'DEC18 28.03', 'ZL 2018-12 28.03'],
    ['RRF Rough Rice Futures', 'JAN19 10.675', 'ZR 2019-01 1067.5'],
    ['WZ DEC18 Wheat Options PUT', "4550 '3", 'OZW 2018-12 455 put 0.375'],
    ['OKE DEC18 Kansas City Wheat Options PUT', '3000 CAB', 'OKE 2018-12 300 put 0.02'],
    ['OO DEC18 Oats Options CALL', "2850 4'0", 'OZO 2018-12 285 call 4'],
    ['CZO JAN19 SOYBEANS OPTION CALL', "10200 9'1", 'OZS 2019-01 1020 call 9.125'],
    ['MY DEC18 Soybean Meal Options CALL', '32500 .85', 'OZM 2018-12 325 call 0.85'],
    ['OYC DEC18 Soybean Oil Options PUT', '27500 .165', 'OZL 2018-12 27.5 put 0.165'],
    ['RRC JAN19 Rough Rice Options CALL', '11000 142', 'OZR 2019-01 1100 call 14.25'],
    ['RRC JAN19 Rough Rice Options CALL', '13000 7', 'OZR 2019-01 1300 call 0.75'],
    ['RRC JAN19 Rough Rice Options PUT', '11000 465', 'OZR 2019-01 1100 put 46.5'],
    ['MZ2 NOV18 SOY BEAN WEEK 2 OPTION PUT', '31000 1.20', 'OZM-W 2018-11-09 310 put 1.2'],
    ['CZ5 NOV18 SOYBEANS WEEK 5 OPTION PUT', "9800 2'0", 'OZS-W 2018-11-30 980 put 2'],
    ['SDF MAR19 Short-Dated New Crop Soybean Option PUT', "9000 8'0", 'OSD 2019-03 900 put 8'],
    ['XCW DEC18 WHEAT-CORN ICSO OPTION CALL', "1350 6'2", 'ZCW 2018-12 135 call 6.25'],
    ['PYC DEC18 Corn CSO - Nearby + Next 2 PUT', "-130 '5", 'CZC 2018-12 -13 put 0.625'],
    ['CO6 JLY19 Soybean Oil CSO - Old Crop / New Crop CALL', '-250 .090', 'OC6 2019-07 -0.25 call 0.09'],
  ])('under %s gives %s as %s', async (heading, row, expected) => {
    expect(await read(report([[heading, row]]))).toEqual(clean(expected));
  });

  it("gives cents for a house's own meal in cents", async () => {
    const meal = report([
      ['SM Soybean Meal Futures', 'DEC18 311.4'],
      ['MY DEC18 Soybean Meal Options CALL', '32500 .85'],
    ]);
    expect(await read(meal, { rulebook: rulebookFrom(MEAL_IN_CENTS) })).toEqual(
      clean('ZM 2018-12 31140', 'OZM 2018-12 32500 call 85'),
    );
  });

  it.each([
    [
      'wider columns and a whole year',
      report([CORN, CALLS], { widths: WIDE, title: FINAL.replace('/18', '/2018') }),
    ],
    ['a blank column', report([CORN, CALLS], { open: '' })],
    ['UTF-16 and CRLF', Buffer.from(`\ufeff${report([CORN, CALLS]).replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['a note above it, and an indent', `Monday's prices\n\n${report([CORN, CALLS])}`.replace(/^/gm, '  ')],
  ])('is read with %s', async (_, content) => {
    expect(await read(content)).toEqual(clean(...BOTH));
  });

  it('counts the rows of other products, and those with no price', async () => {
    const others = [
      ['YC Mini-sized Corn Futures', "DEC18 374'2"],
      ['ZCT Corn TAS Futures', "DEC18 '0"],
      ['ZL JAN19 CME LUMBER OPTIONS CALL', '340 1.10', '350 CAB'],
      ['OK DEC18 LIVE CATTLE OPTIONS PUT', '1100 .250'],
    ];
    expect(await read(report([CORN, ...others, [...CALLS, '3800 ----']]))).toEqual({
      ...clean(...BOTH),
      skipped: 6,
    });
  });

  it('comes at 15:00 or when told, is a repeat when read again, and is news when revised', async () => {
    const first = async (...file) => (await readFile('stlags', ...file)).inputs[0];
    const { id, time, data } = await first(report([CORN]));
    expect([time, data.date]).toEqual(['2018-11-05T21:00:00.000Z', '2018-11-05']);
    expect(await first(report([CORN]), { receivedAt: Date.UTC(2018, 10, 5, 22) })).toMatchObject({
      id,
      time: '2018-11-05T22:00:00.000Z',
    });
    expect((await first(report([CORN, CALLS]))).id).not.toBe(id);
  });

  it('gives only preliminary futures prices unless it is final, or a flag says so', async () => {
    const early = report([CORN, CALLS], { title: '   PRELIMINARY PRICES AS OF 11/05/18 03:45 PM (CST)' });
    const preliminary = { ...clean(`${BOTH[0]} preliminary`), skipped: 1 };
    expect(await read(early)).toEqual({
      ...preliminary,
      notes: [expect.stringContaining('"PRELIMINARY PRICES", and not FINAL')],
    });
    expect(await read(early, { final: true })).toEqual(clean(...BOTH));
    expect(await read(report([CORN, CALLS]), { preliminary: true })).toEqual(preliminary);
  });

  it.each([
    ['ZL CME LUMBER FUTURES', 'JAN19 34.10', 'its code suggests ZL, but its name does not'],
    ['C Corn Basis', "DEC18 300'0", 'it is not headed as futures'],
    ['PY DEC18 Corn Options', "3700 1'0", 'it is not headed with both a month and CALL or PUT'],
    ['PY5 DEC18 CORN WEEK 5 OPTION PUT', "3700 1'0", '2018-12 has no friday in week 5'],
    [
      'MYC DEC18 Soybean Meal CSO PUT',
      '-200 .50',
      'it is not known how the report scales the strikes of spreads on ZM',
    ],
  ])('skips %s, and says why once', async (heading, row, why) => {
    expect(await read(report([CORN, [heading, row], [heading, row], CALLS]))).toEqual({
      ...clean(...BOTH),
      notes: [expect.stringContaining(`stlags:7: "${heading}" and any like it are skipped, as ${why}`)],
      skipped: 2,
    });
  });

  it.each(['370', '37000'])(
    "skips a crop's options if a strike near its future's price is written %s",
    async (strike) => {
      const spread = ['PYC DEC18 Corn CSO - Nearby + Next 2 PUT', "-130 '5"];
      expect(await read(report([CORN, [CALLS[0], `${strike} 7'5`], spread]))).toEqual({
        ...clean(BOTH[0]),
        notes: [expect.stringContaining('the options on ZC are skipped')],
        skipped: 2,
      });
    },
  );

  it.each([
    ['C Corn Futures', 'MAR19 3.8575', 'SETT "3.8575" is not written as this section\'s are, such as 376\'2'],
    ['C Corn Futures', "MRZ19 385'6", '"MRZ19" is not a month'],
    [CALLS[0], "38O0 1'0", 'STRIKE "38O0" is not written'],
    [CALLS[0], "3800 1'8", 'SETT "1\'8" is not written'],
    [CALLS[0], '3800 ', 'no value ends under SETT'],
    ['RRC JAN19 Rough Rice Options PUT', '11000 463', 'SETT "463" is not written'],
  ])('under %s refuses the row %s, and reads on', async (heading, row, cause) => {
    expect(await read(report([CORN, [heading, row], CALLS]))).toEqual({
      ...clean(...BOTH),
      faults: [expect.stringContaining(`stlags:8: ${cause}`)],
    });
  });

  it('takes no half of a price from a download that was cut short', async () => {
    const whole = report([CORN, ['SM Soybean Meal Futures', 'DEC18 311.45']]);
    expect(await read(whole.slice(0, whole.indexOf('311.45') + 5))).toEqual({
      ...clean(BOTH[0]),
      faults: [expect.stringContaining('stlags:8: no value ends under SETT')],
      notes: [expect.stringContaining('may be cut short')],
    });
  });

  it.each([
    [report([CORN], { title: '' }), 'stlags:3: no line above the header dates the report', []],
    [report([CORN]).replace('11/05', '15/11'), 'stlags:1: 15/11/18 is not a month, day and year', []],
    [report([CORN]).replace('06:00 PM', '01:10 AM'), 'its prices may be of an earlier day', []],
    [report([CORN]).replace(/ +/g, ' '), "stlags:3: the report's columns are no longer lined up", []],
    [report([CORN]) + report([CALLS]), 'stlags:8: a second report begins here', [BOTH[0]]],
  ])(
    'is not read beyond what puts its day or its columns in doubt, case %#',
    async (content, cause, prices) => {
      expect(await read(content)).toEqual({ ...clean(...prices), faults: [expect.stringContaining(cause)] });
    },
  );
});
