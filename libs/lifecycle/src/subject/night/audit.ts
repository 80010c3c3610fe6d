import type { EventData } from '#libs/contracts';
import { centsOf, formatCents } from '#libs/figures';
import { seriesName } from '#libs/rules';

/** The engine has computed something that cannot be right. Nothing of that step is committed. */
export class InvariantViolation extends Error {}

function add(sums: Map<string, number>, name: string, amount: number): void {
  sums.set(name, (sums.get(name) ?? 0) + amount);
}

/** Adds up a night's results from the events' own text, apart from the code that worked them out. */
export class Audit {
  /** Exercised minus assigned by series, and bought minus sold by future. */
  private readonly mustBeZero = { series: new Map<string, number>(), futures: new Map<string, number>() };
  /** In cents. */
  private variation = 0n;
  private collected = 0n;
  private readonly totals = { exercised: 0, assigned: 0, legs: 0 };

  constructor(private readonly subject: string) {}

  exercise(data: EventData<'exercise.determined'>): void {
    if (data.exercised > data.long) this.fail(`more is exercised than is held in the ${seriesName(data)}`);
    this.totals.exercised += data.exercised;
    add(this.mustBeZero.series, seriesName(data), data.exercised);
  }

  assignment(data: EventData<'assignment.determined'>): void {
    if (data.assigned > data.short) this.fail(`more is assigned than is short in the ${seriesName(data)}`);
    this.totals.assigned += data.assigned;
    add(this.mustBeZero.series, seriesName(data), -data.assigned);
  }

  leg({ future, month, side, quantity, variation }: EventData<'futures-leg.created'>): void {
    this.totals.legs += 1;
    add(this.mustBeZero.futures, `${future} ${month}`, side === 'buy' ? quantity : -quantity);
    if (variation.at(-3) !== '.') this.fail(`a variation of ${variation} is not in dollars and cents`);
    const cents = centsOf(variation);
    this.variation += cents;
    if (cents > 0n) this.collected += cents;
  }

  /** Gives the totals only if the night balances. */
  close(): { exercised: number; assigned: number; legs: number; variation: string } {
    for (const [series, sum] of this.mustBeZero.series)
      if (sum !== 0) this.fail(`exercised minus assigned in the ${series} is ${sum}, not 0`);
    for (const [future, sum] of this.mustBeZero.futures)
      if (sum !== 0) this.fail(`bought minus sold in ${future} is ${sum}, not 0`);
    if (this.variation !== 0n) this.fail(`variation sums to ${formatCents(this.variation)}, not 0`);
    if (!Number.isSafeInteger(this.totals.exercised))
      this.fail('more is exercised than can be counted exactly');
    return { ...this.totals, variation: formatCents(this.collected) };
  }

  private fail(fault: string): never {
    throw new InvariantViolation(`${this.subject}: ${fault}`);
  }
}
