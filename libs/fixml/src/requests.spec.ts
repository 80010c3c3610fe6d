import { fixml, request } from '#test/fixml';
import { abandon, put } from '#test/inputs';
import { readFile } from '#test/read-file';
import { readRecord } from './requests';

const read = (text, topic = 'instructions') => readRecord(Buffer.from(text), { topic });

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
