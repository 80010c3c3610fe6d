export async function repeat<Result>(runs: number, run: () => Promise<Result>): Promise<Result[]> {
  const results = [];
  while (results.length < runs) results.push(await run());
  return results;
}

export function pluck<Run, Field extends keyof Run>(runs: Run[], field: Field): Run[Field][] {
  return runs.map((run) => run[field]);
}

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const since = performance.now();
  await work();
  return (performance.now() - since) / 1000;
}

export function quantile(samples: readonly number[], share: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil(share * samples.length) - 1] ?? NaN;
}

const median = (samples: readonly number[]) => quantile(samples, 0.5);

export const figure = (value: number) => Number(value.toPrecision(3)).toLocaleString('en-US');

/** The median, and the lowest and highest. */
export function spread(samples: readonly number[]): string {
  const [low, high] = [Math.min(...samples), Math.max(...samples)];
  return `${figure(median(samples))} [${figure(low)} to ${figure(high)}]`;
}

export function say(measure: string, result: string): void {
  process.stdout.write(`${measure.padEnd(48)} ${result}\n`);
}

/** The ratio of two medians. */
export function compare(
  measure: string,
  ours: number[],
  theirs: number[],
  unit: string,
  target: string,
): void {
  const ratio = median(ours) / median(theirs);
  say(measure, `${figure(ratio)}x (${spread(ours)} beside ${spread(theirs)} ${unit}; target ${target})`);
}

/** The median of each name that the runs have a figure for. */
export function sayEach(measure: string, runs: readonly Record<string, number>[]): void {
  const medians = Object.keys(runs[0] ?? {}).map(
    (name) => `${name} ${figure(median(runs.map((run) => run[name] ?? NaN)))}`,
  );
  say(measure, medians.join(', '));
}
