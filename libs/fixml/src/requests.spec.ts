import { RecordReader } from '#libs/pipeline';
import { Readings } from '#libs/records';
import { rulebookFrom } from '#libs/settings';
import { fixml, request } from '#test/fixml';
import { abandon, put } from '#test/inputs';
import { readFile } from '#test/read-file';

const read = (text, topic = 'instructions', config = {}) =>
  new RecordReader('rehearsal', new Readings(rulebookFrom(config))).read({ bytes: Buffer.from(text) }, topic);

describe('a PosMntReq', () => {
  it.each([
    ['TxnTyp="1" Actn="1"', { action: 'exercise', quantity: 4 }],
    ['TxnTyp="2" Actn="2"', { action: 'abandon', quantity: 4 }],
    ['TxnTyp="2" Actn="3"', { quantity: 0 }],
    ['TxnTyp="2" Actn="1" Acct="a &amp; b"', { account: 'a & b' }],
  ])('with %s is an instruction, timed in UTC', (attributes, data) => {
    expect(read(fixml(request(`ReqID="R1" ${attributes}`)))).toMatchObject({
      receivedAt: Date.parse('2018-11-23T17:00:00-06:00'),
      input: { id: 'R1', type: 'instruction.submitted', data: { ...abandon(4, put(150)).data, ...data } },
    });
  });

  it.each([
    [request('ReqID="R1" TxnTyp="3" Actn="1"'), 'TxnTyp must be 1 (exercise) or 2'],
    [request('ReqID="R1" TxnTyp="1" Actn="1" AdjTyp="1"'), 'send the whole quantity'],
    [request('TxnTyp="1" Actn="1"'), 'has no ReqID'],
    [request(undefined, ''), 'has no Qty Long'],
    [request(undefined, '<Qty Long="1.5"/>'), 'quantity must be a whole number'],
    [fixml(request(), request()), 'exactly one PosMntReq'],
    [fixml(request()).slice(0, -3), 'not well-formed XML'],
    [`<!DOCTYPE FIXML [<!ENTITY a "b">]>${fixml(request())}`, 'has a DOCTYPE'],
    [request('ReqID="&a;" TxnTyp="1" Actn="1"'), 'undefined entity'],
    [request(undefined, '<a>'.repeat(40)), 'nests deeper than 32'],
  ])('is refused with the cause, case %#', (text, cause) => {
    expect(read(text).refusal).toMatchObject({ code: 'malformed', message: expect.stringContaining(cause) });
  });

  it('is taken only on the instructions topic', () => {
    expect(read(request(), 'operations').refusal.code).toBe('wrong-topic');
  });

  it('in a file is read beside bad ones, each named by its line', async () => {
    const content = fixml(
      '<Batch><Hdr/>',
      request(),
      request('ReqID="R2" TxnTyp="9" Actn="1"'),
      '\n<Order/>',
      `\n<Order a="${'x'.repeat(300_000)}"/>`,
    );
    const { inputs, faults } = await readFile('requests.xml', content);
    expect(inputs).toMatchObject([{ id: 'R1' }]);
    expect(faults).toEqual(
      [/:6: PosMntReq TxnTyp/, /:10: <Order> is neither/, /:11: .*more than 262144/].map((fault) =>
        expect.stringMatching(fault),
      ),
    );
  });
});

describe("a PosMntReq as CME's Options Exercise API has it", () => {
  const FIRM = '<Pty ID="111" R="1"><Sub ID="2" Typ="26"/></Pty>';
  const CORN = 'ID="C" Src="H" Exch="CBT" MMY="201812" StrkPx="400"';
  const TIMED = 'TxnTm="2018-11-23T23:20:00"';
  const cme = ({ parties = FIRM, instrument = CORN, time = TIMED, header = '' }) =>
    `<PosMntReq ReqID="1" TxnTyp="2" Actn="1" ${time}>${header}<Pty ID="CME" R="21"/><Pty ID="CBT" R="22"/>${parties}
      <Instrmt SecTyp="OOF" PutCall="0" ${instrument}/><Qty Typ="EX" Long="4"/></PosMntReq>`;
  const outcome = (parts, config = {}) => {
    const { input, refusal } = read(cme(parts), 'instructions', config);
    return input?.data ?? refusal.message;
  };

  it.each([
    [FIRM, '111 house'],
    [FIRM.replace('"2"', '"1"'), '111 customer'],
    [`${FIRM}<Pty ID="999" R="4"/>`, '111 house'],
    [`${FIRM}<Pty ID="A7" R="24"/>`, '111 A7'],
    [`${FIRM}<Pty ID="A7" R="24"/><Pty ID="omnibus" R="38"/>`, '111 omnibus'],
    [`${FIRM}<Pty ID="999" R="4"/><Pty ID="omnibus" R="38"/>`, '999 omnibus'],
  ])('with %s is for %s', (parties, holder) => {
    const { member, account } = outcome({ parties });
    expect(`${member} ${account}`).toBe(holder);
  });

  it('takes its origins from the settings', () => {
    expect(outcome({}, { fixml: { origins: { 2: 'own' } } }).account).toBe('own');
  });

  it.each([
    ['ID="CDF" Src="H" MMY="201812"', 'OCD 2018-12'],
    ['ID="XCW" Src="H" Exch="XCBT" MMY="201812"', 'ZCW 2018-12'],
    ['ID="OZC" Src="H" Exch="CBT" MMY="201812"', 'OZC 2018-12'],
    ['ID="C" Exch="CME" MMY="201812"', 'OZC 2018-12'],
    ['ID="PY1" Src="H" Exch="CBT" MMY="201807"', 'OZC-W 2018-07-06'],
    ['Sym="ZC2" MMY="201806"', 'OZC-W 2018-06-08'],
    ['ID="PY5" Src="H" MMY="201811w5"', 'OZC-W 2018-11-30'],
    ['Sym="OZC-W" MMY="201807w1"', 'OZC-W 2018-07-06'],
    ['Sym="OZC-W" ID="PY1" Src="H" MMY="20180705"', 'OZC-W 2018-07-05'],
    // Good Friday was 19 April 2019.
    ['ID="PY3" Src="H" MMY="201904"', 'OZC-W 2019-04-18'],
    ['Sym="OCD-W" MMY="201904w3"', 'OCD-W 2019-04-19'],
  ])('with %s is in %s', (instrument, subject) => {
    const { product, expiry } = outcome({ instrument: `${instrument} StrkPx="400"` });
    expect(`${product} ${expiry}`).toBe(subject);
  });

  it('takes its codes from the product’s row', () => {
    const products = { 'OZC-W': { weekCodes: { MC: 'monday' } } };
    expect(outcome({ instrument: 'ID="MC2" Src="H" MMY="201807" StrkPx="400"' }, { products }).expiry).toBe(
      '2018-07-09',
    );
  });

  it.each([
    [{ parties: '' }, 'has no Pty with R="1" or R="4"'],
    [{ parties: '<Pty ID="111" R="1"/>' }, 'or origin (Sub with Typ="26")'],
    [{ parties: FIRM.replace('"2"', '"3"') }, 'has the origin "3", which is not one of 1, 2'],
    [{ instrument: CORN.replace('CBT', 'NYMEX') }, 'no option on "NYMEX" has the clearing code "C"'],
    [{ instrument: 'ID="PY5" Src="H" MMY="201807" StrkPx="400"' }, '2018-07 has no friday in week 5'],
    [{ instrument: 'ID="PY1" Src="H" MMY="201807w2" StrkPx="400"' }, 'are of different weeks'],
  ])('is refused with the cause, case %#', (parts, cause) => {
    expect(outcome(parts)).toContain(cause);
  });

  it.each([
    ['cents', 'OZC', '400', '400'],
    ['cents', 'OZC', '4.0', /only in dollars, but strikes are read in cents; send 400,/],
    ['cents', 'OZC', '3.55', /only in dollars/],
    ['cents', 'OZC', '400.5', '400.5'],
    ['cents', 'ZCW', '-0.25', /only in dollars/],
    ['cents', 'ZCW', '5', '5'],
    ['dollars', 'OZC', '4.0', '400'],
    ['dollars', 'OZC', '400', /only in cents, but strikes are read in dollars; send 4,/],
    ['dollars', 'ZCW', '-0.25', '-25'],
    ['dollars', 'ZCW', '150', /only in cents/],
    ['cents', 'OZM', '305', '305'],
    ['dollars', 'OZM', '305', '305'],
    ['dollars', 'CZM', '-2.5', '-2.5'],
    ['cents', 'OZL', '27.5', '27.5'],
    ['cents', 'OZL', '0.275', /only in dollars, but strikes are read in cents; send 27.5,/],
    ['dollars', 'OZL', '0.275', '27.5'],
    ['dollars', 'OZR', '10.8', '1080'],
    ['cents', 'CZC', '-12', '-12'],
    ['cents', 'CZC', '-0.12', /only in dollars/],
    ['dollars', 'CZC', '-0.12', '-12'],
  ])('where strikes are in %s, takes the %s strike %s as %s', (strikeUnit, product, written, expected) => {
    const read = outcome(
      { instrument: `Sym="${product}" MMY="201812" StrkPx="${written}"` },
      { fixml: { strikeUnit } },
    );
    expect(typeof read === 'string' ? read : read.strike).toEqual(
      expected instanceof RegExp ? expect.stringMatching(expected) : expected,
    );
  });

  it('in a file and with no TxnTm, came when its header was sent, or when the reader is told', async () => {
    const timeOf = async (parts, dialect = {}) => {
      const { inputs, faults } = await readFile('request.xml', cme({ time: '', ...parts }), dialect);
      return inputs[0]?.time ?? faults[0];
    };
    expect(await timeOf({})).toContain('say when it came with --received-at');
    expect(await timeOf({}, { receivedAt: Date.UTC(2018, 10, 23, 23) })).toBe('2018-11-23T23:00:00.000Z');
    expect(await timeOf({ header: '<Hdr Snt="2018-11-23T17:10:00-06:00"/>' })).toBe(
      '2018-11-23T23:10:00.000Z',
    );
  });
});
