import type { EventData, ExpiryEvent } from '#libs/contracts';
import {
  accountKey,
  contractName,
  type Day,
  type FuturesContract,
  decideExercise,
  type Decision,
  type Holding,
  type Notices,
  type Price,
  type Settlements,
  wholePrices,
} from '#libs/rules';

type InstructionInForce = NonNullable<Notices['instruction']> & Holding;

/** Joined, since a template would keep its pieces alive behind each of a night's keys. */
export const holdingKey = (holding: Record<keyof Holding, string>) =>
  [holding.strike, holding.right, accountKey(holding)].join(' ');

const priceKey = (date: Day, contract: FuturesContract) => `${date} ${contractName(contract)}`;

/** The prices, instructions and thresholds in force for each day of one subject, as its events tell them. */
export class InForce {
  expiryDay: Day;
  private readonly prices = new Map<string, string>();
  private readonly instructions = new Map<Day, Map<string, InstructionInForce>>();
  private readonly thresholds = new Map<string, EventData<'threshold.accepted'>>();

  constructor(readonly opened: EventData<'expiry.opened'>) {
    this.expiryDay = opened.lastTradingDay;
  }

  take({ type, data }: ExpiryEvent): void {
    if (type === 'settlement.accepted') this.prices.set(priceKey(data.date, data), data.price);
    // A price that came before its day was opened was not accepted for it.
    if (type === 'expiry.cutoff-reached') {
      for (const listed of data.settlements)
        if (!this.prices.has(priceKey(data.date, listed)))
          this.prices.set(priceKey(data.date, listed), listed.price);
    }
    if (type === 'instruction.accepted' || type === 'correction.accepted') {
      const { input, right, strike, member, account, action, quantity } = data;
      const basis = type === 'instruction.accepted' ? 'instruction' : 'correction';
      const instruction = { input, right, strike, member, account, action, quantity, basis } as const;
      if (quantity === 0 && basis === 'instruction') this.on(data.date).delete(holdingKey(data));
      else this.on(data.date).set(holdingKey(data), instruction);
    }
    if (type === 'threshold.accepted') this.thresholds.set(accountKey(data), data);
    if (type === 'expiry.postponed') {
      if (data.from === this.expiryDay) this.expiryDay = data.date;
      this.instructions.set(data.date, new Map([...this.on(data.from), ...this.on(data.date)]));
      this.instructions.delete(data.from);
    }
  }

  instructionFor(holding: Holding, date: Day): InstructionInForce | undefined {
    return this.instructions.get(date)?.get(holdingKey(holding));
  }

  /** What the notices in force make of a long position that is in the money `by` that much. */
  decide(holding: Holding, long: number, by: Price, date: Day): Decision {
    return decideExercise(long, by, date === this.expiryDay, {
      instruction: this.instructionFor(holding, date),
      threshold: this.thresholds.size > 0 ? this.thresholds.get(accountKey(holding)) : undefined,
    });
  }

  /** That day's prices as far as they are in, as a cutoff and a day's totals list them. */
  listedOn(date: Day): EventData<'expiry.cutoff-reached'>['settlements'] {
    return this.opened.underlying.flatMap(({ future, month }) => {
      const price = this.prices.get(priceKey(date, { future, month }));
      return price === undefined ? [] : { future, month, price };
    });
  }

  settlementsOn(date: Day): Settlements | undefined {
    return wholePrices(this.opened.underlying.map((contract) => this.prices.get(priceKey(date, contract))));
  }

  private on(date: Day): Map<string, InstructionInForce> {
    const known = this.instructions.get(date) ?? new Map<string, InstructionInForce>();
    this.instructions.set(date, known);
    return known;
  }
}
