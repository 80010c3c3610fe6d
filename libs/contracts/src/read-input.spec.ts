import fc from 'fast-check';
import { abandon, put, reschedule, settlement, trade, withData } from '#test/inputs';
import { deadLetters } from './dead-letter';
import { inputKind } from './inputs';
import { LIMITS } from './limits';
import { readInput } from './read-input';

const TRADE = trade(50, put(150));
const read = (sent, options) =>
  readInput(Buffer.from(typeof sent === 'string' ? sent : JSON.stringify(sent)), options);
const fault = (sent, options) => read(sent, options).refusal?.message;
const priced = (literal) => JSON.stringify(settlement('ZW', 'PRICE')).replace('"PRICE"', literal);

describe('reading an input', () => {
  it.each(['"499.75"', '"499.750"', '499.75', '4.9975e2', `"499'6"`])(
    'gives the price %s one spelling',
    (literal) => {
      expect(read(priced(literal)).input.data.price).toBe('499.75');
    },
  );

  it('keeps every digit of a JSON number, so that a double cannot round it onto the tick', () => {
    expect(read(priced('499.7500000000000001')).input.data.price).toBe('499.7500000000000001');
    expect(fault(JSON.stringify(TRADE).replace(':50,', ':50.0000000000000001,'))).toMatch(
      /quantity must be a whole/,
    );
    expect(fault(priced('1e999999999999999999'))).toMatch(/price must be a decimal/);
  });

  it('ignores unknown fields', () => {
    expect(read({ ...withData({ note: 'x' }, TRADE), source: '/x' }).input).toEqual(read(TRADE).input);
  });

  it.each([
    ['{"id":', 'the record is not valid JSON'],
    ['[]', 'the record is not a JSON object'],
    ['null', 'the record is not a JSON object'],
    ['', 'the record is empty'],
    [{ ...TRADE, type: undefined }, 'type is missing'],
    [{ ...TRADE, type: 'constructor' }, 'type "constructor" is not one of trade.executed'],
    [{ ...TRADE, id: undefined }, 'id is missing'],
    [{ ...TRADE, id: 7 }, 'id must be of type string, not 7'],
    [{ ...TRADE, data: null }, 'data must be of type object, not null'],
    [{ ...TRADE, time: undefined }, 'time is missing'],
    [{ ...TRADE, time: '2018-11-23T09:00:00' }, 'time must be an RFC 3339 time with an offset'],
    [{ ...TRADE, time: '2018-02-30T09:00:00Z' }, 'time must be an RFC 3339 time'],
    [withData({ right: 'P' }, TRADE), 'data.right must be one of "call", "put", not "P"'],
    [withData({ quantity: 0 }, TRADE), 'data.quantity must be a whole number from 1 to 100000000, not 0'],
    [withData({ quantity: 1.5 }, TRADE), 'data.quantity must be a whole number'],
    [withData({ quantity: LIMITS.quantity + 1 }, TRADE), 'data.quantity must be a whole number'],
    [withData({ strike: '1e2' }, TRADE), 'data.strike must be a decimal'],
    [withData({ strike: '1000005' }, TRADE), 'within ±1000000'],
    [withData({ premium: '-1' }, TRADE), 'data.premium must not be negative'],
    [withData({ cabinet: 1 }, TRADE), 'either premium or cabinet'],
    [withData({ premium: undefined }, TRADE), 'either premium or cabinet'],
    [withData({ buyer: { member: 'A' } }, TRADE), 'data.buyer.account is missing'],
    [withData({ member: 'A\0' }, abandon(1, put(150))), 'data.member must not hold a NUL'],
    [withData({ member: 'A\ud800' }, abandon(1, put(150))), 'half a surrogate pair'],
    [withData({ member: 'A'.repeat(257) }, abandon(1, put(150))), 'at most 256 characters'],
    [settlement('ZW', '0'), 'data.price must be above zero'],
    [withData({ final: 'true' }, settlement('ZW', '500')), 'data.final must be of type boolean'],
    [reschedule({}), 'must have cutoffAt, finalAt or both'],
  ])('refuses case %# as malformed and names the cause', (sent, message) => {
    expect(read(sent).refusal).toMatchObject({
      code: 'malformed',
      message: expect.stringContaining(message),
    });
  });

  it('takes a record right up to the limits on size and nesting, and no further', () => {
    const padded = (size) => JSON.stringify(TRADE).padEnd(size);
    expect(fault(padded(LIMITS.recordBytes))).toBeUndefined();
    expect(fault(padded(LIMITS.recordBytes + 1))).toBe(
      'the record has 262145 bytes, and the limit is 262144',
    );
    const nested = (depth) =>
      JSON.stringify(TRADE).replace('{', `{"x":${'['.repeat(depth)}${']'.repeat(depth)},`);
    expect(fault(nested(LIMITS.nesting - 1))).toBeUndefined();
    expect(fault(nested(LIMITS.nesting))).toBe('the record nests deeper than 32 levels');
    expect(fault(nested(30_000))).toBe('the record nests deeper than 32 levels');
  });

  it('refuses bytes that are not UTF-8, rather than guess an account name', () => {
    const latin = Buffer.from(JSON.stringify(abandon(1, put(150), 'Société')), 'latin1');
    expect(readInput(latin).refusal.message).toBe('the record is not valid UTF-8');
  });

  it('takes a type only on its own topic', () => {
    expect(read(TRADE, { topic: 'instructions' }).refusal.code).toBe('wrong-topic');
    expect(fault(TRADE, { topic: 'trades' })).toBeUndefined();
  });

  it("pays no heed to a sender's time when there is a stamp", () => {
    expect(read({ ...TRADE, time: 'yesterday' }, { receivedAt: 5 }).receivedAt).toBe(5);
  });

  it('keeps a moment after the cutoff after it', () => {
    const at = (time) => read({ ...TRADE, time }).receivedAt - Date.parse('2018-11-24T00:00:00Z');
    expect(['00', '00.000000', '00.0000001', '00.5'].map((s) => at(`2018-11-23T18:00:${s}-06:00`))).toEqual([
      0, 0, 1, 500,
    ]);
  });

  it('never throws, and whatever it accepts can be stored and read back unchanged', () => {
    const digits = fc.stringMatching(/^[+-]?\d{0,8}([.']\d{0,41})?$/);
    const value = fc.oneof(fc.jsonValue(), fc.string({ unit: 'binary' }), digits, fc.double());
    const changes = fc.dictionary(fc.constantFrom(...Object.keys(TRADE.data), 'tradedAt'), value, {
      maxKeys: 1,
    });
    fc.assert(
      fc.property(changes, (data) => {
        const { input, refusal } = read(withData(data, TRADE));
        if (refusal) expect(refusal.code).toBe('malformed');
        else expect(inputKind(input.type).schema.parse(JSON.parse(JSON.stringify(input)))).toEqual(input);
      }),
      { seed: 1, numRuns: 2_000 },
    );
  });
});

describe('a dead letter', () => {
  it('carries every byte, in parts that a broker will take', () => {
    const bytes = Buffer.from(Array.from({ length: 1_300_000 }, (_, i) => i % 251));
    const origin = { topic: 'clearing.trades', partition: 2, offset: '7' };
    const records = deadLetters(readInput(bytes), origin, bytes);
    const letters = records.map(({ value }) => JSON.parse(value));

    expect(letters[0].data).toMatchObject({ origin, size: 1_300_000, parts: 3, code: 'malformed' });
    expect(letters[0].data.message).toMatch(/^clearing.trades\[2\]@7: the record has 1300000 bytes/);
    expect(Buffer.concat(letters.map(({ data }) => Buffer.from(data.bytes, 'base64'))).equals(bytes)).toBe(
      true,
    );
    expect(Math.max(...records.map(({ value }) => value.length))).toBeLessThan(900_000);
  });
});
