import type { EventData } from '#libs/contracts';
import { decimal, formatMoney, seriesName, ZERO } from '#libs/rules';

/** The engine has computed something that cannot be right. Nothing of that step is committed. */
export class InvariantViolation extends Error {}

/** Adds up a night's results from the events' own text, apart from the code that worked them out. */
export class Audit {
  private readonly mustBeZero = new Map<string, number>();
  private variation = ZERO;
  private collected = ZERO;
  private readonly totals = { exercised: 0, assigned: 0, legs: 0 };

  constructor(private readonly subject: string) {}

  exercise(data: EventData<'exercise.determined'>): void {
    this.require(data.exercised <= data.long, `more is exercised than is held in the ${seriesName(data)}`);
    this.totals.exercised += data.exercised;
    this.add(`exercised minus assigned in the ${seriesName(data)}`, data.exercised);
  }

  assignment(data: EventData<'assignment.determined'>): void {
    this.require(data.assigned <= data.short, `more is assigned than is short in the ${seriesName(data)}`);
    this.totals.assigned += data.assigned;
    this.add(`exercised minus assigned in the ${seriesName(data)}`, -data.assigned);
  }

  leg({ future, month, side, quantity, variation }: EventData<'futures-leg.created'>): void {
    this.totals.legs += 1;
    this.add(`bought minus sold in ${future} ${month}`, side === 'buy' ? quantity : -quantity);
    if (variation === '0.00') return;
    const amount = decimal(variation);
    this.variation = this.variation.plus(amount);
    if (amount.isPositive()) this.collected = this.collected.plus(amount);
  }

  /** Gives the totals only if the night balances. */
  close(): { exercised: number; assigned: number; legs: number; variation: string } {
    for (const [what, sum] of this.mustBeZero) this.require(sum === 0, `${what} is ${sum}, not 0`);
    this.require(this.variation.isZero(), `variation sums to ${this.variation.toFixed()}, not 0`);
    this.require(
      Number.isSafeInteger(this.totals.exercised),
      'more is exercised than can be counted exactly',
    );
    return { ...this.totals, variation: formatMoney(this.collected) };
  }

  private add(what: string, amount: number): void {
    this.mustBeZero.set(what, (this.mustBeZero.get(what) ?? 0) + amount);
  }

  private require(holds: boolean, fault: string): void {
    if (!holds) throw new InvariantViolation(`${this.subject}: ${fault}`);
  }
}
