import fc from 'fast-check';
import { decimal } from './price';
import { formatReview, reviewTrade } from './review';
import { inForce } from './tables/dated';
import { NO_BUST_RANGES } from './tables/no-bust-ranges';

const [STATIC, BY_DELTA] = ['2010-07-16', '2010-07-19'];

function review(name, date, { side = 'buy', ...figures }) {
  const request = Object.fromEntries(
    Object.entries(figures).map(([field, value]) => [field, decimal(value)]),
  );
  return formatReview(reviewTrade({ side, ...request }, inForce(NO_BUST_RANGES, name, date)));
}

const WHEAT = { tick: '0.125', futuresRange: '10', fairValue: '0.375', delta: '0.03', price: '1.75' };
const NASDAQ = { tick: '0.25', futuresRange: '12', fairValue: '13.5', delta: '0.28', price: '18' };

describe("588.G: the notice's worked examples", () => {
  it.each([
    ['grains', STATIC, WHEAT, { ask: '1.375', level: '1.75', outcome: 'stands', price: '1.75' }],
    [
      'grains',
      BY_DELTA,
      WHEAT,
      { bid: '0', ask: '0.875', level: '1.125', outcome: 'adjusted', price: '1.125' },
    ],
    [
      'equities',
      STATIC,
      NASDAQ,
      { bid: '12.5', ask: '14.5', level: '15.5', outcome: 'adjusted', price: '15.5' },
    ],
    ['equities', BY_DELTA, NASDAQ, { ask: '15.25', level: '18.25', outcome: 'stands', price: '18' }],
  ])('%s on %s', (name, date, trade, expected) => {
    expect(review(name, date, trade)).toMatchObject(expected);
  });
});

describe('588.G', () => {
  it("mirrors the method for a seller's error, and takes a put's delta by its size", () => {
    // 0.5 of 10 cents beats 20% of 20, so the market is 17.5 at 22.5; a quarter of 10 caps the range.
    const sold = { ...WHEAT, side: 'sell', fairValue: '20', delta: '-0.5', price: '12' };
    expect(review('grains', BY_DELTA, sold)).toEqual({
      bid: '17.5',
      ask: '22.5',
      level: '15',
      outcome: 'adjusted',
      price: '15',
    });
  });

  it("caps the premium risk at the future's range", () => {
    expect(review('grains', BY_DELTA, { ...WHEAT, fairValue: '100', delta: '0.9' })).toMatchObject({
      bid: '95',
      ask: '105',
    });
  });

  it.each([
    // Two ticks beyond a market 2 basis points wide.
    ['eurodollars', STATIC, { tick: '0.25', futuresRange: '4', fairValue: '20', delta: '0.5' }, '21.5'],
    // 10/64 whatever range is given: 1 + 5/64, then 2/64.
    [
      'treasury-notes',
      BY_DELTA,
      { tick: '0.015625', futuresRange: '3', fairValue: '1', delta: '0.5' },
      '1.109375',
    ],
    // 5% of 400 ticks is 20, so the offer is 410, and a quarter of 40 ticks more.
    ['fx', BY_DELTA, { tick: '0.0001', futuresRange: '0.004', fairValue: '0.04', delta: '0.1' }, '0.042'],
    ['non-farm-payroll', BY_DELTA, { tick: '1', futuresRange: '1', fairValue: '1', delta: '1' }, null],
  ])('follows the row of %s on %s', (name, date, trade, level) => {
    expect(review(name, date, { ...trade, price: '0' }).level).toBe(level);
  });

  it('has a row for each of the 25 lines of the new table, and a static one before it', () => {
    const methods = (date) =>
      Object.keys(NO_BUST_RANGES)
        .map((name) => inForce(NO_BUST_RANGES, name, date).method)
        .sort();
    expect(methods(BY_DELTA)).toEqual([...Array(24).fill('delta'), 'none']);
    expect(methods(STATIC)).toEqual(['none', ...Array(24).fill('static')]);
  });

  it('only ever moves a price toward fair value, onto a tick, and never past it', () => {
    const eighths = fc.nat(2_000).map((count) => String(count / 8));
    const trade = fc.record({
      fairValue: eighths,
      price: eighths,
      side: fc.constantFrom('buy', 'sell'),
      delta: fc.nat(100).map((n) => `${n}e-2`),
    });
    fc.assert(
      fc.property(trade, fc.constantFrom(STATIC, BY_DELTA), (figures, date) => {
        const price = Number(review('grains', date, { ...WHEAT, ...figures }).price);
        const [low, high] = [Number(figures.price), Number(figures.fairValue)].sort((a, b) => a - b);
        expect([price >= low && price <= high, (price * 8) % 1]).toEqual([true, 0]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
