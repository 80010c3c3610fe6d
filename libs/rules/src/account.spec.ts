import fc from 'fast-check';
import { accountKey, compareText } from './account';

describe('accounts', () => {
  it('sort as their UTF-8 bytes do', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'B', 'é', '\uff5e', '😀', '😁', '𐀀'), maxLength: 4 });
    fc.assert(
      fc.property(text, text, (a, b) => {
        expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('stay apart however their text divides', () => {
    expect(accountKey({ member: '1', account: '2:3' })).not.toBe(accountKey({ member: '12', account: ':3' }));
  });
});
