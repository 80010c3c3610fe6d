import type { EventData, ExpiryEvent } from '#libs/contracts';
import { accountKey, type Day, decimal, type Instruction, type Settlements } from '#libs/rules';

interface Holding {
  readonly right: string;
  readonly strike: string;
  readonly member: string;
  readonly account: string;
}

export interface InstructionInForce extends Instruction {
  readonly input: string;
  readonly basis: 'instruction' | 'correction';
}

/** Joined, since a template would keep its pieces alive behind each of a night's keys. */
export const holdingKey = (holding: Holding) =>
  [holding.strike, holding.right, accountKey(holding)].join(' ');

/** The prices and instructions in force for each day of one subject, as its events tell them. */
export class Standing {
  expiryDay: Day;
  private readonly prices = new Map<string, string>();
  private readonly instructions = new Map<Day, Map<string, InstructionInForce>>();

  constructor(readonly opened: EventData<'expiry.opened'>) {
    this.expiryDay = opened.lastTradingDay;
  }

  take({ type, data }: ExpiryEvent): void {
    if (type === 'settlement.accepted') this.prices.set(`${data.date} ${data.future}`, data.price);
    // A price that came before its day was opened has had no event of its own.
    if (type === 'expiry.cutoff-reached') {
      for (const { future, price } of data.settlements)
        if (!this.prices.has(`${data.date} ${future}`)) this.prices.set(`${data.date} ${future}`, price);
    }
    if (type === 'instruction.accepted' || type === 'correction.accepted') {
      const { input, action, quantity } = data;
      const basis = type === 'instruction.accepted' ? 'instruction' : 'correction';
      if (quantity === 0 && basis === 'instruction') this.on(data.date).delete(holdingKey(data));
      else this.on(data.date).set(holdingKey(data), { input, action, quantity, basis });
    }
    if (type === 'expiry.postponed') {
      if (data.from === this.expiryDay) this.expiryDay = data.date;
      this.instructions.set(data.date, new Map([...this.on(data.from), ...this.on(data.date)]));
      this.instructions.delete(data.from);
    }
  }

  instructionFor(holding: Holding, date: Day): InstructionInForce | undefined {
    return this.instructions.get(date)?.get(holdingKey(holding));
  }

  /** That day's prices as far as they are in, as a cutoff and a day's totals list them. */
  listedOn(date: Day): EventData<'expiry.cutoff-reached'>['settlements'] {
    return this.opened.underlying.flatMap(({ future, month }) => {
      const price = this.prices.get(`${date} ${future}`);
      return price === undefined ? [] : { future, month, price };
    });
  }

  settlementsOn(date: Day): Settlements | undefined {
    const prices = this.opened.underlying.map(({ future }) => this.prices.get(`${date} ${future}`));
    const [first, second] = prices;
    if (first === undefined || prices.includes(undefined)) return undefined;
    return second === undefined ? [decimal(first)] : [decimal(first), decimal(second)];
  }

  private on(date: Day): Map<string, InstructionInForce> {
    const known = this.instructions.get(date) ?? new Map<string, InstructionInForce>();
    this.instructions.set(date, known);
    return known;
  }
}
