import { CBOT } from '#libs/rules';
import { readFile } from '#test/read-file';

const { ZC, ZW } = CBOT.futures;
const { OZC, ZCW } = CBOT.products;
const rulebook = {
  ...CBOT,
  futures: { ZC, ZW, ZM: { ...ZC, codes: ['06', 'ZW'] } },
  products: { OZC, ZCW, 'OZC-W': CBOT.products['OZC-W'], OZM: { ...OZC, codes: ['06', 'ZCW'] } },
};
const read = (headings, type, cells) =>
  readFile('in.csv', `id,type,time,${headings}\nA,${type},2018-11-23 06:00,${cells}`, { rulebook });
const position = (product, expiry) =>
  read(
    'product,expiry,right,strike,member,account,long',
    'position.loaded',
    `${product},${expiry},C,400,1,a,1`,
  );

describe('an instrument in a table', () => {
  it.each([
    ['PY', 'JUL 26', 'OZC', '2026-07'],
    ['c', 'N26', 'OZC', '2026-07'],
    ['06', 'Z18', 'OZM', '2018-12'],
    ['6', 'Z18', 'OZM', '2018-12'],
    ['ZCW', 'Z18', 'ZCW', '2018-12'],
    ['PY2', 'JUL 18', 'OZC-W', '2018-07-13'],
    ['PY2', '2018-07-01', 'OZC-W', '2018-07-13'],
    ['PY2', '7/13/2018', 'OZC-W', '2018-07-13'],
    ['PY1', '2020-12-31', 'OZC-W', '2020-12-31'],
    ['OZC-W', '201807w1', 'OZC-W', '2018-07-06'],
    ['OZC', '20181123', 'OZC', '2018-12'],
    ['XCW', '23-Nov-18', 'ZCW', '2018-12'],
    ['OZC', '12/21/2018', 'OZC', '2019-01'],
    ['OZX', '2018-12', 'OZX', '2018-12'],
  ])('%s %s is %s %s', async (code, written, product, expiry) => {
    expect(await position(code, written)).toMatchObject({
      inputs: [{ data: { product, expiry } }],
      faults: [],
    });
  });

  it.each([
    ['OZC', '2018-12-14', 'nor a last trading day of OZC'],
    ['PY2', '2018-07-06', 'is not the day on which PY2 ends'],
    ['PY2', '201807w1', 'are of different weeks'],
    ['PY5', 'JUL 18', 'has no friday in week 5'],
    ['PY1', '1/3/2020', 'could have its day or its month first'],
    ['PY2', '', "is one week's code"],
  ])('%s %s is refused', async (code, expiry, cause) => {
    expect(await position(code, expiry)).toMatchObject({
      inputs: [],
      faults: [expect.stringContaining(cause)],
    });
  });

  it('has the order of day and month learnt from other expiries', async () => {
    const next = 'B,position.loaded,2018-11-23 06:00,OZC-W,11/16/2018';
    const { inputs } = await position('OZC-W', `11/9/2018,C,400,1,a,1\n${next}`);
    expect(inputs.map(({ data }) => data.expiry)).toEqual(['2018-11-09', '2018-11-16']);
  });

  it.each([
    ['C', 'ZC'],
    ['w', 'ZW'],
    ['6', 'ZM'],
    ['ZW', 'ZW'],
  ])('the future %s is %s', async (code, future) => {
    const cells = `${code},Z18,2018-11-23,359,yes`;
    const { inputs } = await read('future,month,date,price,final', 'settlement.published', cells);
    expect(inputs).toMatchObject([{ data: { future } }]);
  });
});
