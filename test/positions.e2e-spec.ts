import { parse } from 'csv-parse/sync';
import { expiry, run, scratchFile } from '#test/cli';
import { chicago } from '#test/inputs';

const BOOK = `id,type,time,product,expiry,right,strike,member,account,long,short,from_member,from_account,to_member,to_account,minimum,future,month,date,price,final
P1,position.loaded,2018-11-23 06:00,ZCW,2018-12,put,145,303,house,20,0
P2,position.loaded,2018-11-23 06:00,ZCW,2018-12,put,145,404,=house,0,20
X1,position.transferred,2018-11-23 10:00,ZCW,2018-12,put,145,,,8,0,303,house,303,customer
H1,threshold.set,2018-11-23 11:00,ZCW,,,,303,customer,,,,,,,5
S1,settlement.published,2018-11-23 13:30,,,,,,,,,,,,,,ZW,2018-12,2018-11-23,499.75,true
S2,settlement.published,2018-11-23 13:30,,,,,,,,,,,,,,ZC,2018-12,2018-11-23,359,false
S3,settlement.published,2018-11-23 17:00,,,,,,,,,,,,,,ZC,2018-12,2018-11-23,359,true
`;

describe('a book with a transfer and a threshold, from a table', () => {
  let afternoon, night;
  beforeAll(async () => {
    const file = scratchFile('book.csv', BOOK);
    [afternoon, night] = (await Promise.all([run(file, '--until', chicago('16:00')), run(file)])).map(
      ({ output }) => output,
    );
  });
  const positions = async (...args) => (await expiry(['positions', ...args])).stdout;

  it('is listed by expiry positions as a table, CSV and JSON', async () => {
    const [table, csv, json] = await Promise.all(
      ['table', 'csv', 'json'].map((format) => positions(afternoon, '--format', format)),
    );
    expect(table).toContain('at 140.75, the preliminary price of 2018-11-23');
    // Each put is 4.25 cents in the money, at $50 a cent.
    expect(table).toMatch(/145 put +303 +house +12 +0 +in +12 +2,550.00/);
    expect(parse(csv, { columns: true })).toMatchObject([
      { account: 'customer', long: '8', exercised: '0', basis: 'threshold' },
      { account: 'house', long: '12', collects: '2550.00' },
      { account: "'=house", short: '20', mayPay: '4250.00' },
    ]);
    expect(JSON.parse(json).map(({ member, long, short }) => [member, long, short])).toEqual([
      ['303', 8, 0],
      ['303', 12, 0],
      ['404', 0, 20],
    ]);
  });

  it('is gone after the expiry, and can be looked at as it was', async () => {
    expect(await expiry(['positions', night])).toEqual({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('--at'),
    });
    const earlier = await positions(night, '--at', chicago('09:00'), '--member', '303', '--format', 'json');
    expect(JSON.parse(earlier)).toMatchObject([{ account: 'house', long: 20 }]);
  });

  it("is in a member's FIXML report while it is open", async () => {
    const report = async (events) =>
      (await expiry(['report', events, '--member', '404', '--format', 'fixml'])).stdout.match(/<PosRpt .*/g);
    expect(await report(afternoon)).toEqual([
      expect.stringMatching(/BizDt="2018-11-23".*ID="404".*StrkPx="145".*<Qty Typ="FIN" Long="0" Short="20"/),
    ]);
    expect(await report(night)).toBeNull();
  });

  it('is explained and verified', async () => {
    const whose = '--subject ZCW/2018-12 --right put --strike 145 --member 303 --account customer'.split(' ');
    expect((await expiry(['explain', night, ...whose])).stdout).toMatch(
      /It holds 8 long and 0 short[^]*Threshold H1 is accepted[^]*long 8, under threshold H1.*exercises 0 \(final\)/,
    );
    expect((await expiry(['verify', night])).code).toBe(0);
  });
});
