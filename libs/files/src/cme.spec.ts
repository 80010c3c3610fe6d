import { readFile } from '#test/read-file';

// The layouts are CME Group's, and so are the wheat prices of 2012-11-05. The other figures are made up.

const message = (instrument, price) =>
  `<MktDataFull BizDt="2012-11-05"><Instrmt MMY="201212" ${instrument}/><Full Typ="7" Px="8.7575"/><Full Typ="6" ${price}/></MktDataFull>`;

const XML = `<FIXML><Batch>${[
  message('ID="W" Sym="ZW" SecTyp="FUT"', 'Px="8.66"'),
  message('ID="C" SecTyp="FUT"', 'Px="7.355"'),
  message('ID="XCW" Sym="ZCW" SecTyp="OOC" StrkPx="-0.25" PutCall="0"', 'Px="0.00125" PxDelta="-0.04003"'),
  message('ID="C" Sym="OZC" SecTyp="OOF" StrkPx="9.0" PutCall="1"', 'Px="9999999" PxDelta="0.0"'),
  message('ID="W" Sym="OZW" SecTyp="OOF" StrkPx="1.0" PutCall="1"', 'Px="7.66" PxDelta="0.99954"'),
  message('ID="WZC" Sym="CZW" SecTyp="OOC" StrkPx="-0.2" PutCall="1"', 'Px="0.07" PxDelta="0.90587"'),
  message('ID="WCZ" Sym="CWZ" SecTyp="FUT"', 'Px="-0.245"'),
].join('\n')}</Batch></FIXML>`;

const CSV = `BizDt,Sym,ID,StrkPx,SecTyp,MMY,PutCall,SettlePrice,SettleDelta
"2012-11-05","ZW","W","","FUT","201212","","8.66",""
"2012-11-05","ZC","C","","FUT","201212","","7.355",""
"2012-11-05","ZCW","XCW","-0.25","OOC","201212","0","0.00125","-0.04003"
"2012-11-05","OZC","C","9.0","OOF","201212","1","9999999","0.0"
"2012-11-05","OZW","W","1.0","OOF","201212","1","7.66","0.99954"
"2012-11-05","CZW","WZC","-0.2","OOC","201212","1","0.07","0.90587"
"2012-11-05","ZQ","41","","FUT","201509","","99.495",""`;

describe("CME's settlement files", () => {
  it.each([
    ['cbt.settle.s.xml', XML],
    ['cbt.settle.s.csv', CSV],
  ])('give cents for our products, and count the others: %s', async (name, content) => {
    const { inputs, faults, skipped } = await readFile(name, content);
    const [future, option] = [
      { month: '2012-12', date: '2012-11-05', final: true },
      { expiry: '2012-12', date: '2012-11-05' },
    ];
    expect(inputs.map(({ data }) => data)).toEqual([
      { future: 'ZW', price: '866', ...future },
      { future: 'ZC', price: '735.5', ...future },
      { product: 'ZCW', right: 'put', strike: '-25', premium: '0.125', delta: '-0.04003', ...option },
      { product: 'OZC', right: 'call', strike: '900', premium: '0.02', delta: '0', ...option },
      { product: 'OZW', right: 'call', strike: '100', premium: '766', delta: '0.99954', ...option },
      { product: 'CZW', right: 'call', strike: '-20', premium: '7', delta: '0.90587', ...option },
    ]);
    expect([inputs[0].time, faults, skipped]).toEqual(['2012-11-05T21:00:00.000Z', [], 1]);
  });

  it('are repeats when read again, and news when revised', async () => {
    const idOf = async (content) => (await readFile('cbt.settle.s.csv', content)).inputs[0].id;
    expect(await idOf(CSV)).toBe(await idOf(CSV));
    expect(await idOf(CSV.replace('8.66', '8.67'))).not.toBe(await idOf(CSV));
  });

  it.each([
    ['cbt.settle.20121105.e.xml', {}, false],
    ['cbt.settle.20121105.e (1).xml', {}, false],
    ['Copy of cbt.settle.20121105.e - Copy.xml.txt', {}, false],
    ['cbt_settle_20121105_e2.xml', {}, false],
    ['Early prices.xml', {}, false],
    ['prices.xml', { preliminary: true }, false],
    ['cbt.settle.20121105.e.xml', { final: true }, true],
    ['cbt.settle.20121105.s (1).xml', {}, true],
    ['yearly.export.xml', {}, true],
  ])('named %s, with %j, are final: %s', async (name, dialect, final) => {
    const { inputs, notes } = await readFile(name, XML, dialect);
    expect(inputs.slice(0, 2).map(({ data }) => data.final)).toEqual([final, final]);
    expect(notes).toHaveLength(final || dialect.preliminary ? 0 : 1);
  });

  it('have their name noted only if they hold a settlement, however far down', async () => {
    const padded = XML.replace('<MktDataFull', `<!--${' '.repeat(200_000)}--><MktDataFull`);
    expect((await readFile('Early prices.xml', padded)).notes).toEqual([expect.stringContaining('--final')]);
    expect((await readFile('Early exercises.xml', '<FIXML><Batch><Other/></Batch></FIXML>')).notes).toEqual(
      [],
    );
  });

  it('give weeklies and new crop options by their codes, and nothing of another exchange', async () => {
    const csv = `BizDt,Sym,ID,Exch,StrkPx,SecTyp,MMY,PutCall,SettlePrice
2018-07-03,ZC1,PY1,CBT,3.5,OOF,201807,1,0.05
2018-07-03,,CDF,CBT,3.5,OOF,201808,1,0.05
2018-07-03,CC,C,NYMEX,,FUT,201809,,2.5`;
    const { inputs, skipped } = await readFile('cbt.settle.s.csv', csv);
    expect([inputs.map(({ data }) => `${data.product}/${data.expiry}`), skipped]).toEqual([
      ['OZC-W/2018-07-06', 'OCD/2018-08'],
      1,
    ]);
  });

  it.each([
    [
      'American',
      CSV.replaceAll('"', '').replaceAll('2012-11-05', '11/5/2012').replace('0.00125', '1.25E-03'),
      { dateOrder: 'mdy' },
    ],
    [
      'German',
      CSV.replaceAll('"', '')
        .replaceAll(',', ';')
        .replaceAll('.', ',')
        .replaceAll('2012-11-05', '05.11.2012'),
      {},
    ],
  ])('give the same once an %s spreadsheet has saved them', async (_, saved, dialect) => {
    const dataOf = async (...file) =>
      (await readFile('cbt.settle.s.csv', ...file)).inputs.map(({ data }) => data);
    expect(await dataOf(saved, dialect)).toEqual(await dataOf(CSV));
  });
});
