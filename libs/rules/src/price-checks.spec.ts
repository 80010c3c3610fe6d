import { decimal } from './price';
import { checkPrice } from './price-checks';
import { PRICE_LIMITS } from './tables/price-limits';

const failures = (symbol, price, session = 'day') =>
  checkPrice(
    { price: decimal(price), session, reference: decimal('350'), settlement: decimal('340') },
    PRICE_LIMITS[symbol][0],
  )
    .filter(({ passed }) => !passed)
    .map(({ check, adjustedTo }) => (adjustedTo ? `${check} ${adjustedTo}` : check));

describe('Appendix 9B-3', () => {
  it('has the 27 rows of its first table and the 24 of its second', () => {
    const rows = Object.values(PRICE_LIMITS).flat();
    expect([
      rows.filter((row) => !row.adjustment).length,
      rows.filter((row) => row.adjustment).length,
    ]).toEqual([27, 24]);
  });

  it.each(Object.entries(PRICE_LIMITS).filter(([, [row]]) => row.noBustRange))(
    'agrees with itself on %s: the range is its ticks times the tick',
    (_, [{ tick, noBustTicks, noBustRange }]) => {
      expect(decimal(tick).times(noBustTicks).toFixed()).toBe(noBustRange);
    },
  );

  it.each([
    ['ZC', '355', 'day', []],
    ['ZC', '355.1', 'overnight', ['tick']],
    ['ZC', '355.25', 'day', ['dynamic-limit']],
    ['ZC', '360', 'overnight', []],
    ['ZC', '360.25', 'overnight', ['no-bust-range 355', 'dynamic-limit', 'daily-limit']],
    ['ZC', '339.75', 'overnight', ['no-bust-range 345', 'dynamic-limit']],
    ['XC', '357', 'day', []],
    ['OZC', '352.625', 'day', ['dynamic-limit']],
  ])('checks %s at %s in the %s session', (symbol, price, session, expected) => {
    expect(failures(symbol, price, session)).toEqual(expected);
  });
});
