import { RecordReader } from '#libs/pipeline';
import { Readings } from '#libs/records';
import { CBOT, EDITION } from '#libs/rules';
import { request } from '#test/fixml';
import { readFile } from '#test/read-file';

/** The instruction's data, or why there is none. */
function read(text, settings = { edition: EDITION }) {
  const readings = new Readings(CBOT);
  readings.add({ version: 1, rulebook: CBOT, ...settings });
  const reader = new RecordReader('rehearsal', readings);
  const { input, refusal } = reader.read({ bytes: Buffer.from(text) }, 'instructions');
  return input?.data ?? refusal.message;
}

const qty = (type, long) => `<Qty Typ="${type}" Long="${long}"/>`;
const counting = (...quantities) => request(undefined, quantities.join(''));
const acting = (attributes, long = 4) => request(`ReqID="R3" TxnTyp="2" ${attributes}`, qty('EX', long));
const inVersion = (v) => `<FIXML v="${v}">${request()}</FIXML>`;

describe("a PosMntReq's quantity", () => {
  it.each([qty('EX', 4), qty('TQ', 4), qty('REQ', 4), '<Qty Long="4"/>', qty('TOT', 10) + qty('EX', 4)])(
    'is 4 in %s',
    (quantities) => expect(read(counting(quantities)).quantity).toBe(4),
  );

  it.each(['TOT', 'FIN', 'SOD', 'AS'])('is not a lone Qty of the type %s', (type) => {
    expect(read(counting(qty(type, 10)))).toBe(
      `PosMntReq has only a Qty with Typ="${type}", which is not the quantity to exercise or abandon; send that with Typ="EX"`,
    );
  });

  it('is not chosen from two that differ', () => {
    expect(read(counting(qty('EX', 4), qty('EX', 6)))).toContain('Typ="EX" that differ');
  });

  it('is not looked at in a cancel', () => {
    expect(read(request('ReqID="R3" TxnTyp="2" Actn="3"', qty('TOT', 10))).quantity).toBe(0);
  });
});

describe('a PosMntReq that refers to an earlier one', () => {
  it.each([
    ['Actn="3" OrigReqRefID="R1"', 4, [0, 'R1']],
    ['Actn="2" OrigReqRefID="R1"', 4, [4, 'R1']],
    ['Actn="1" OrigReqRefID="R1"', 0, [0, 'R1']],
    ['Actn="3" OrigReqRefID="R1" RptRefID="E1"', 4, [0, 'R1']],
    ['Actn="1" OrigReqRefID="R1"', 4, [4, undefined]],
    ['Actn="3" OrigReqRefID=""', 4, [0, undefined]],
  ])('with %s and %d contracts has the quantity, and cancels, %j', (attributes, long, expected) => {
    const { quantity, cancels } = read(acting(attributes, long));
    expect([quantity, cancels]).toEqual(expected);
  });

  it.each(['2', '3'])("with Actn %s is refused if it has only a report's id", (action) => {
    expect(read(acting(`Actn="${action}" RptRefID="E1"`))).toContain('give its ReqID as OrigReqRefID');
  });
});

describe("FIXML's version", () => {
  it.each(['FIX.5.0SP2', '5.0 SP2', '5.0SP2', 'FIX.5.0SP2_EP228', 'FIX.Latest', '5.0', '4.4'])(
    'may be %s',
    (v) => expect(read(inVersion(v)).quantity).toBe(4),
  );

  it.each(['FIX.4.2', '5.0 SP3', '6.0'])('may not be %s, on a topic or in a file', async (v) => {
    const cause = `is in FIXML of the version "${v}"`;
    expect(read(inVersion(v))).toContain(cause);
    expect(await readFile('requests.xml', inVersion(v))).toMatchObject({
      inputs: [],
      faults: [expect.stringContaining(`requests.xml:2: PosMntReq ${cause}`)],
    });
  });
});

it.each([{}, { readerVersion: 2 }])('a night under the settings %j reads these as it did', (settings) => {
  const plain = read(request(), settings);
  expect(read(inVersion('6.0'), settings)).toEqual(plain);
  expect(read(counting(qty('TOT', 4)), settings)).toEqual(plain);
  expect(read(counting(qty('EX', 4), qty('EX', 6)), settings)).toEqual(plain);
  expect(read(acting('Actn="2" OrigReqRefID="R1"'), settings)).toEqual(plain);
  expect(read(acting('Actn="3" RptRefID="E1"'), settings)).toEqual({ ...plain, quantity: 0 });
});
