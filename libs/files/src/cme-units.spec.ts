import { rulebookFrom } from '#libs/settings';
import { MEAL_IN_CENTS } from '#test/cme';
import { readFile } from '#test/read-file';

// The layouts are CME Group's, and the figures are made up.

const COLUMNS = ['Sym', 'ID', 'SecTyp', 'StrkPx', 'SettlePrice'];
const FORMATS = {
  csv: (row) => `BizDt,MMY,PutCall,${COLUMNS}\n2018-11-20,201812,1,${row}`,
  xml: ([Sym, ID, SecTyp, StrkPx, Px]) =>
    `<FIXML><MktDataFull BizDt="2018-11-20"><Instrmt Sym="${Sym}" ID="${ID}" SecTyp="${SecTyp}" MMY="201812" PutCall="1" StrkPx="${StrkPx}"/><Full Typ="6" Px="${Px}"/></MktDataFull></FIXML>`,
};

describe.each(['csv', 'xml'])("the dollars of CME's %s file", (format) => {
  async function read(row, config = {}) {
    const content = FORMATS[format](row.split(','));
    const { inputs } = await readFile(`cbt.settle.s.${format}`, content, { rulebook: rulebookFrom(config) });
    const { future, price, product, strike, premium } = inputs[0].data;
    return future ? `${future} ${price}` : `${product} ${strike} ${premium}`;
  }

  it.each([
    ['ZM,06,FUT,,305.8', 'ZM 305.8'],
    ['ZL,07,FUT,,0.2736', 'ZL 27.36'],
    ['ZR,14,FUT,,10.745', 'ZR 1074.5'],
    ['OZM,06,OOF,300.0,6.45', 'OZM 300 6.45'],
    ['OZL,07,OOF,0.275,0.00135', 'OZL 27.5 0.135'],
    ['MC3,SM3,OOC,-8.5,1.05', 'MC3 -8.5 1.05'],
    ['CZW,WZC,OOC,-0.08,0.01125', 'CZW -8 1.125'],
  ])("are brought into each future's unit: %s", async (row, expected) => {
    expect(await read(row)).toBe(expected);
  });

  it("are brought into cents for a house's own meal in cents", async () => {
    expect(await read('ZM,06,FUT,,305.8', MEAL_IN_CENTS)).toBe('ZM 30580');
    expect(await read('OZM,06,OOF,300.0,6.45', MEAL_IN_CENTS)).toBe('OZM 30000 645');
  });

  it.each([
    ['OZM,06,OOF,400', 'OZM 400 0.01'],
    ['OZR,14,OOF,16', 'OZR 1600 0.05'],
    ['OZL,07,OOF,0.4', 'OZL 40 0.001667'],
  ])('give a cabinet price as $1 a contract: %s', async (series, expected) => {
    expect(await read(`${series},9999999`)).toBe(expected);
  });
});

it('takes CAB in a table of inputs as $1 a contract too', async () => {
  const csv = `id,type,time,product,expiry,right,strike,date,premium
1,option-settlement.published,2018-11-20 15:00,OZM,2018-12,call,400,2018-11-20,CAB`;
  expect((await readFile('prices.csv', csv)).inputs[0].data.premium).toBe('0.01');
});
