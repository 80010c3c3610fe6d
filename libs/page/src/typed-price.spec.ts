import { readTypedPrice } from '../browser/gateway/typed-price';

describe('a what-if price', () => {
  it.each([
    [' 141.5 ', '141.5'],
    ['141,5', '141.5'],
    ['-1,25', '-1.25'],
    ['141,', '141'],
    ['141.', '141'],
    ['1,415.25', '1415.25'],
    ['−2.5', '-2.5'],
    ['141’4', "141'4"],
  ])('is read from %s', (typed, price) => expect(readTypedPrice(typed)).toEqual({ price }));

  it('is not guessed where a comma could mark thousands or decimals', () => {
    expect(readTypedPrice('1,415')).toEqual({ fault: expect.stringContaining('Write 1415 or 1.415.') });
  });

  it.each(['abc', '$1.41', '1.415,5', '1,4,5', '141 5', "141'8", '1e3', '1234567', '1.23456', '-'])(
    'says how to write one instead of %s',
    (typed) => expect(readTypedPrice(typed)).toEqual({ fault: expect.stringContaining('Write it as') }),
  );

  it('is no fault when it is blank', () => expect(readTypedPrice(' ')).toEqual({}));
});
