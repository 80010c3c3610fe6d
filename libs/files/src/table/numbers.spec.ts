import fc from 'fast-check';
import { decimal, formatPrice, parsePrice } from '#libs/rules';
import { Numbers } from './numbers';

function table(delimiter, prices = [], dialect = {}) {
  const numbers = new Numbers(delimiter, dialect);
  prices.forEach((price) => numbers.learn(price));
  return numbers;
}

describe('numbers in a table', () => {
  it.each([
    [',', [], '1,000', 1000],
    [',', [], '1,234,567', 1234567],
    [',', [], '50.00', 50],
    [';', [], '1.000', 1000],
    [';', ['499.75'], '1,000', 1000],
    [';', [], '1\u00a0000', 1000],
    [';', [], '1’000', 1000],
  ])('with %j and the prices %j read the quantity %s', (delimiter, prices, cell, expected) => {
    expect(table(delimiter, prices).quantity(cell)).toBe(expected);
  });

  it.each([
    [',', '1,065.50', '1065.50'],
    [';', '1.065,5', '1065.5'],
    [';', '11,125', '11.125'],
    [';', '11.125', '11.125'],
    [',', '−10', '-10'],
    [';', '4,6E-04', '0.00046'],
    [',', '(10)', '-10'],
    [',', '-1/4', "-0'2"],
  ])('with %j read the price %s', (delimiter, cell, expected) => {
    expect(table(delimiter, [cell]).price(cell)).toBe(expected);
  });

  it.each([
    ['price', '\t', ['11,125'], '11,125', '11.125'],
    ['price', ',', ['499.75'], '1,065', '1.065'],
    ['price', ';', ['499,75'], '11.125', '11125'],
    ['quantity', ';', [], '1,000', 1],
    ['quantity', ',', [], '1.000', 1000],
  ])(
    'ask for --decimal on a %s with %j, the prices %j and %s',
    (kind, delimiter, prices, cell, withComma) => {
      expect(() => table(delimiter, prices)[kind](cell)).toThrow('--decimal');
      expect(table(delimiter, prices, { decimal: 'comma' })[kind](cell)).toBe(withComma);
    },
  );

  it.each(['1,00,000', '1.5', '1e3', '12 34', '-', '1..0'])('refuse the quantity %s', (cell) => {
    expect(() => table(',').quantity(cell)).toThrow('is not a whole number');
  });

  it('read a price rightly in any locale, or ask, but never misread it', () => {
    const locales = fc.constantFrom(
      ['en-US', ','],
      ['en-US', ';'],
      ['de-DE', ';'],
      ['de-DE', '\t'],
      ['fr-FR', ';'],
      ['de-CH', ';'],
    );
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: -24_000, max: 24_000 }), { minLength: 1, maxLength: 5 }),
        locales,
        (eighths, [locale, delimiter]) => {
          const cells = [1, ...eighths].map((count) => (count / 8).toLocaleString(locale));
          const numbers = table(delimiter, cells);
          eighths.forEach((count, i) => {
            const read = () => formatPrice(parsePrice(numbers.price(cells[i + 1])));
            if (/^-?\d[.,]\d{3}$/.test(cells[i + 1]) && count % 8 === 0) expect(read).toThrow('--decimal');
            else expect(read()).toBe(formatPrice(decimal(count).div(8)));
          });
        },
      ),
      { seed: 1, numRuns: 1_000 },
    );
  });
});
