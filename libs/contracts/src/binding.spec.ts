import { Refusal } from '#libs/rules';
import { structuredForm } from './binding';
import { deadLetter, deadLetters, keep, recordOf } from './dead-letter';
import { readInput } from './read-input';

const DATA = '{"trade":"T1","premium":0.12500000000000000001}';
const WHOLE = `{"id":"A1","type":"trade.adjusted","data":${DATA}}`;
const BINARY = { ce_specversion: '1.0', ce_id: 'A1', ce_type: 'trade.adjusted' };
const FRAME = '\0\0\0\0\x07';

const listed = (headers) =>
  Object.entries(headers).map(([name, value]) => ({ name, value: Buffer.from(value).toString('latin1') }));

function outcome(value, headers = {}) {
  const json = structuredForm(Buffer.from(value), listed(headers));
  const read = json instanceof Refusal ? { refusal: json } : readInput(json, { receivedAt: 0 });
  return read.input ?? read.refusal.message;
}

describe('a record', () => {
  it.each([
    ['in binary mode', DATA, { ...BINARY, 'content-type': 'application/json; charset=utf-8' }],
    ['behind a frame', FRAME + WHOLE, {}],
    ['in binary mode behind a frame', FRAME + DATA, BINARY],
    ['that says it is structured', WHOLE, { ce_id: 'other', 'Content-Type': 'application/cloudevents+json' }],
    ['that is whole, whatever its headers', WHOLE, { ...BINARY, ce_id: 'other' }],
    ['whose value tries to give another id', `${DATA},"id":"other"`, BINARY],
  ])('%s is the same input, to the last digit', (_, value, headers) => {
    expect(outcome(value, headers)).toEqual({
      id: 'A1',
      type: 'trade.adjusted',
      data: { trade: 'T1', premium: '0.12500000000000000001' },
    });
  });

  it('keeps an id with quotes in it as text', () => {
    expect(outcome(DATA, { ...BINARY, ce_id: 'é","type":"x' }).id).toBe('é","type":"x');
  });

  it.each([
    [`${FRAME}\x04T1`, {}, 'Avro and Protobuf are not read'],
    ['', BINARY, 'has ce_ headers, but no value'],
    [DATA, { ce_type: 'trade.adjusted' }, 'id is missing'],
    [DATA, { ...BINARY, ce_id: [0xff] }, 'the header ce_id is not valid UTF-8'],
    [DATA.slice(1), BINARY, 'is not valid JSON'],
  ])('is refused with the cause, case %#', (value, headers, cause) => {
    expect(outcome(value, headers)).toContain(cause);
  });
});

describe('a dead letter', () => {
  it('keeps the key and as many headers as leave it under a megabyte, and gives the record back whole', () => {
    const headers = [
      ...listed({ huge: 'x'.repeat(900_000), ...BINARY }),
      { name: 'empty', value: undefined },
    ];
    const unread = { refusal: new Refusal('malformed', 'no'), id: 'A1', receivedAt: 0 };
    const bytes = Buffer.from(DATA.padEnd(600_000));
    const [{ value }] = deadLetters(unread, { file: 'f', line: 1 }, bytes, keep({ key: 'k', headers }));
    const { data } = deadLetter.parse(JSON.parse(value));
    expect(value.length).toBeLessThan(1_000_000);
    expect(data).toMatchObject({
      key: 'aw==',
      omitted: 1,
      headers: [{}, { name: 'ce_id', value: 'QTE=' }, {}, { value: null }],
    });
    expect(JSON.parse(recordOf(Buffer.from(data.bytes, 'base64'), data))).toEqual(JSON.parse(WHOLE));
  });
});
