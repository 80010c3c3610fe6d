import { widened } from './query';
import { pageOf, RESULT_FIELDS, search } from './search';

const line = (member, account, strike, rest) => ({
  date: '2018-11-23',
  subject: 'OZW/2018-12',
  member,
  account,
  strike,
  right: 'put',
  ...rest,
});
const leg = { kind: 'leg', origin: 'exercise', side: 'buy', future: 'ZC', month: '2018-12' };
const LINES = {
  a: line('505', 'house', '510', { kind: 'exercise', position: 1200, quantity: 18, preliminary: 0 }),
  b: line('101', 'house', '505', { ...leg, quantity: 18, price: '349.75', amount: '8325.00' }),
  c: line('202', 'Hedge account', '505', { kind: 'assignment', right: 'call', position: 101, quantity: 7 }),
  d: line('Big Bank', 'date:x', '-5', {
    ...leg,
    origin: 'assignment',
    side: 'sell',
    quantity: 101,
    price: '505',
    amount: '-1462.50',
  }),
  e: line('101', 'client-7', undefined, {
    date: '2018-11-21',
    kind: 'premium',
    right: undefined,
    amount: '556.25',
  }),
};

/** From an iterator, which can be read only once, as the board's lines can. */
function found(query) {
  const lines = [...search(Object.values(LINES).values(), query)];
  return Object.keys(LINES)
    .filter((name) => lines.includes(LINES[name]))
    .join('');
}

describe('searching the results', () => {
  it.each([
    ['2018-11-21', 'e'],
    ['101 2018-11-23', 'b'],
    ['2018-12', 'bd'],
    ['leg, by exercise', 'b'],
    ['by assignment', 'd'],
    ['was', 'a'],
    ['was 0', 'a'],
    ['349.75', 'b'],
    ['1,200', 'a'],
    ['$8,325.00', 'b'],
    ['$8325', 'b'],
    ['−$1,462.50', 'd'],
    ['-1462.5', 'd'],
  ])('finds what a row shows: %s', (query, lines) => expect(found(query)).toBe(lines));

  it.each([
    ['member:505', 'a'],
    ['Member 505', 'a'],
    ['member: 505', 'a'],
    ['member 505 put', 'a'],
    ['member 510', ''],
    ['member big bank', 'd'],
    ['strike:505', 'bc'],
    ['strike 505', 'bc'],
    ['strike −5', 'd'],
    ['505 put', 'b'],
    ['505 puts', 'b'],
    ['account:7', 'e'],
    ['date:2018-11-23 101', 'b'],
    ['quantity 101', 'd'],
    ['price:505', 'd'],
    ['colour:505', ''],
  ])('narrows to one field: %s', (query, lines) => expect(found(query)).toBe(lines));

  it.each([
    ['', 'abcde'],
    ['101 leg', 'b'],
    ['exercise', 'a'],
    ['assignment', 'c'],
    ['zc BUY', 'b'],
    ['505', 'abc'],
    ['101 put', 'b'],
    ['505 put 510', 'a'],
    ['18', ''],
    ['10', ''],
    ['-5', 'd'],
    ['ban', 'd'],
    ['hedge account', 'c'],
    ['account call', 'c'],
    ['date:x', 'd'],
  ])('gives a released query its old lines: %s', (query, lines) => expect(found(query)).toBe(lines));

  it('keeps a count of 101 out of the totals of member 101', () => {
    expect(pageOf(Object.values(LINES), '101', 0)).toMatchObject({
      total: 2,
      variation: '8325.00',
      premium: '556.25',
    });
  });

  it.each([
    ['18', 'ab'],
    ['2018-11-23 101 house 505 put leg, by exercise 18 buy ZC 2018-12 349.75 $8,325.00', 'b'],
    ['member 18', ''],
  ])('looks in every column once widened: %s', (query, lines) =>
    expect(found(widened(query, RESULT_FIELDS))).toBe(lines),
  );

  it('is not tried again where that could find no more', () => {
    expect(widened('hous 2018-11-23', RESULT_FIELDS)).toBeUndefined();
  });
});
