import { storedThrough } from './watermark';

const sample = (time, ...ends) => ({ time, ends: new Map(ends.map((end, lane) => [lane, end])) });
const stored = (...lanes) =>
  new Map(lanes.map(([nextPosition, latestStamp = -1], lane) => [lane, { nextPosition, latestStamp }]));
const through = (samples, sources) => storedThrough(samples, sources, (stamp) => stamp - 1);

describe('the watermark', () => {
  it('moves on idle partitions', () => {
    expect(through([sample(100, 0, 7), sample(200, 0, 7)], stored([0], [7]))).toBe(200);
  });

  it('stays at the last sample that the slowest partition has reached', () => {
    expect(through([sample(100, 3, 7), sample(200, 5, 9)], stored([5], [8]))).toBe(100);
  });

  it("follows a partition's own stamps while it catches up", () => {
    expect(through([sample(900, 50, 0)], stored([20, 400], [0]))).toBe(399);
  });

  it('waits for a partition that nobody has read yet', () => {
    expect(through([sample(100, 3), sample(200, 3, 1)], stored([3]))).toBe(-1);
    expect(through([sample(100, 3), sample(200, 3, 1)], stored([3], [0]))).toBeLessThan(0);
  });
});
