import fc from 'fast-check';
import { decimal, formatMoney, formatPrice, parsePrice } from './price';

describe('prices', () => {
  it.each([
    ['499.75', '499.75'],
    ['499.7500', '499.75'],
    ['+0150', '150'],
    ["499'6", '499.75'],
    ["-0'2", '-0.25'],
    ["-10'4", '-10.5'],
    ['-0', '0'],
    ["-0'0", '0'],
    ['0.00000001', '0.00000001'],
  ])('reads %s and writes %s', (written, canonical) => {
    expect(formatPrice(parsePrice(written))).toBe(canonical);
  });

  it.each(['', ' 1', '1e3', '0x10', 'NaN', 'Infinity', "499'8", "499'", "1.5'2", '1,5', '٣'])(
    'refuses "%s"',
    (text) => {
      expect(parsePrice(text)).toBeUndefined();
    },
  );

  it('reads eighths as whole-number arithmetic does', () => {
    fc.assert(
      fc.property(fc.nat(999_999), fc.nat(7), (whole, eighths) => {
        expect(parsePrice(`${whole}'${eighths}`).times(8).toFixed()).toBe(String(whole * 8 + eighths));
      }),
      { seed: 1 },
    );
  });

  it('writes money with two decimals and no negative zero, and never rounds it', () => {
    expect(formatMoney(decimal('462.5'))).toBe('462.50');
    expect(formatMoney(decimal(0).neg())).toBe('0.00');
    expect(formatMoney(decimal('999999.875').times(50).times(Number.MAX_SAFE_INTEGER))).toBe(
      `${String(4999999375n * 9007199254740991n).replace(/\d\d$/, '.$&')}`,
    );
    expect(() => formatMoney(decimal('0.005'))).toThrow('whole number of cents');
  });
});
