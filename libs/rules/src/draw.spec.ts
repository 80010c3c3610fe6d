import fc from 'fast-check';
import { coinsFor, deriveDrawKey, draw, drawCommitment } from './draw';
import { decimal } from './price';

const PUT = { right: 'put', strike: decimal('150') };
const coins = (secret) => coinsFor(deriveDrawKey(secret, 'ZCW/2018-12'), '2018-11-23', PUT);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const choose = (n, k) => (k < 0 || k > n ? 0 : k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** Pearson's statistic as a standard normal score (Wilson and Hilferty). Rare outcomes are pooled. */
function misfit(counts, law, trials) {
  const cells = [{ seen: 0, expected: 0 }];
  for (const [outcome, probability] of law) {
    const cell = probability * trials < 10 ? cells[0] : cells[cells.push({ seen: 0, expected: 0 }) - 1];
    cell.seen += counts.get(outcome) ?? 0;
    cell.expected += probability * trials;
  }
  expect(sum(cells.map(({ seen }) => seen))).toBe(trials);
  const used = cells.filter(({ expected }) => expected > 0);
  const freedom = used.length - 1;
  const statistic = sum(used.map(({ seen, expected }) => (seen - expected) ** 2 / expected));
  return (Math.cbrt(statistic / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
}

/** The multivariate hypergeometric law: every way to share out `k`, with its probability. */
function hypergeometric(shorts, k) {
  const ways = ([first, ...rest], left) =>
    first === undefined
      ? left === 0
        ? [[[], 1]]
        : []
      : Array.from({ length: Math.min(first, left) + 1 }, (_, x) =>
          ways(rest, left - x).map(([share, count]) => [[x, ...share], count * choose(first, x)]),
        ).flat();
  return ways(shorts, k).map(([share, count]) => [share.join(), count / choose(sum(shorts), k)]);
}

function tally(trials, outcome) {
  const counts = new Map();
  for (let trial = 0; trial < trials; trial++) {
    const key = outcome(trial).join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}

describe('10N02.B: the draw', () => {
  it('derives the keys that docs/draw.md gives', () => {
    const key = deriveDrawKey('example', 'ZCW/2018-12');
    expect(key).toBe('87fcec5f6e3206edaaea334de258d07bd9ebf5f8094e49178044e3d3c9a24dfe');
    expect(drawCommitment(key)).toBe('0d4347223ece5aea7dd99decad3144feb172bd42b1bd42aeb7b0383747615df3');
  });

  it.each([
    [[25, 15, 10], 48, [23, 15, 10]],
    [[25, 15, 10], 20, [11, 5, 4]],
    [[1, 1, 1, 1, 1, 1], 3, [1, 0, 1, 0, 1, 0]],
    [[6_000_000, 3_999_999, 1], 5_000_000, [2_999_562, 2_000_438, 0]],
  ])('shares shorts of %j with %i exercised as docs/draw.md gives', (shorts, exercised, assigned) => {
    expect(draw(shorts, exercised, coins('example'))).toEqual(assigned);
  });

  it('assigns just what is exercised, and nobody more than they are short', () => {
    const cases = fc
      .array(fc.integer({ min: 1, max: 500 }), { maxLength: 30 })
      .chain((shorts) => fc.tuple(fc.constant(shorts), fc.nat(sum(shorts)), fc.string()));
    fc.assert(
      fc.property(cases, ([shorts, exercised, secret]) => {
        const assigned = draw(shorts, exercised, coins(secret));
        expect(sum(assigned)).toBe(exercised);
        expect(assigned.filter((count, i) => count < 0 || count > shorts[i])).toEqual([]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it.each([
    [[1, 1, 1, 1, 1, 1], 3],
    [[5, 3, 2], 4],
    [[1, 99], 1],
    [[25, 15, 10], 47],
    [[9, 17, 8, 1], 12],
    [[300, 700], 100],
  ])('follows the hypergeometric law for shorts of %j with %i exercised', (shorts, exercised) => {
    const counts = tally(10_000, (trial) => draw(shorts, exercised, coins(`secret ${trial}`)));
    expect(misfit(counts, hypergeometric(shorts, exercised), 10_000)).toBeLessThan(3.5);
  });

  it('would fail that test if it picked accounts rather than contracts', () => {
    const byAccount = (trial) => draw([1, 1, 1], 1, coins(`secret ${trial}`));
    expect(misfit(tally(10_000, byAccount), hypergeometric([4, 3, 3], 1), 10_000)).toBeGreaterThan(3.5);
  });

  it('gives each subject, day and series coins of its own', () => {
    const key = deriveDrawKey('example', 'ZCW/2018-12');
    const streams = [
      coinsFor(key, '2018-11-23', PUT),
      coinsFor(key, '2018-11-21', PUT),
      coinsFor(key, '2018-11-23', { ...PUT, right: 'call' }),
      coinsFor(key, '2018-11-23', { ...PUT, strike: decimal('-150') }),
      coinsFor(deriveDrawKey('example', 'ZCW/2019-03'), '2018-11-23', PUT),
    ];
    expect(new Set(streams.map((stream) => draw(Array(64).fill(1), 32, stream).join())).size).toBe(5);
  });

  it('refuses to assign more than is short', () => {
    expect(() => draw([2, 3], 6, coins('example'))).toThrow('cannot assign 6 exercises to 5');
  });
});
