import { createHash, type Hash } from 'node:crypto';
import type { EventData, ExpiryEvent } from '#libs/contracts';
import {
  type Account,
  compareAccounts,
  type Day,
  decimal,
  formatMoney,
  formatPrice,
  type LegOrigin,
  legsOf,
  type Series,
  seriesName,
  ZERO,
} from '#libs/rules';
import { holdingKey, type Standing } from './standing';
import type { Report } from './stream';

type Result = Extract<
  ExpiryEvent,
  { type: 'exercise.determined' | 'assignment.determined' | 'futures-leg.created' }
>;
type Leg = EventData<'futures-leg.created'>;

/** One series' draw, kept until the key is published. */
export interface Draw {
  readonly date: Day;
  readonly series: Series;
  exercised: number;
  readonly shorts: number[];
  readonly assigned: number[];
  /** The sequence number of each assignment. */
  readonly sequences: number[];
}

/** Names each field that is not as expected. */
export function mismatch(expected: object, found: object): string {
  return Object.entries(expected)
    .filter(([field, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(found, field)))
    .map(
      ([field, value]) =>
        `${field} is ${JSON.stringify(Reflect.get(found, field))}, not ${JSON.stringify(value)}`,
    )
    .join('; ');
}

/** Works out again what one day's final results must lead to, and holds the events to it. */
export class NightCheck {
  readonly draws = new Map<string, Draw>();
  private readonly digest: Hash;
  private readonly owed = new Map<string, Partial<Leg> & { cause: string }>();
  private readonly totals = { exercised: 0, assigned: 0, legs: 0 };
  private collected = ZERO;
  private lastShort: Account | undefined;

  constructor(
    readonly date: Day,
    previousDigest: string,
    private readonly standing: Standing,
    private readonly report: Report,
  ) {
    this.digest = createHash('sha256').update(previousDigest);
  }

  take(event: Result): void {
    const { id, type, data } = event;
    this.digest.update(`${type} ${JSON.stringify(data)}\n`);
    if (data.date !== this.date) this.report(id, `is dated ${data.date} among the results of ${this.date}`);
    if (type === 'futures-leg.created') return this.takeLeg(id, data);

    const draw = this.drawOf(data);
    if (type === 'exercise.determined') {
      draw.exercised += data.exercised;
      this.totals.exercised += data.exercised;
      return this.owe(event, draw, 'exercise', data.exercised);
    }
    if (draw.shorts.length > 0 && this.lastShort && compareAccounts(this.lastShort, data) >= 0) {
      this.report(id, 'is out of the order in which accounts enter the draw');
    }
    this.lastShort = data;
    draw.shorts.push(data.short);
    draw.assigned.push(data.assigned);
    draw.sequences.push(event.sequence);
    this.totals.assigned += data.assigned;
    this.owe(event, draw, 'assignment', data.assigned);
  }

  close(id: string, totals: EventData<'exercise-day.completed'>): void {
    for (const { cause, future } of this.owed.values()) this.report(cause, `has no ${future} leg`);
    for (const [name, { exercised, assigned }] of this.draws) {
      const sum = assigned.reduce((a, b) => a + b, 0);
      if (sum !== exercised)
        this.report(id, `closes a day with ${exercised} exercised but ${sum} assigned in the ${name}`);
    }
    const expected = {
      date: this.date,
      ...this.totals,
      variation: formatMoney(this.collected),
      digest: this.digest.digest('hex'),
    };
    const fault = mismatch(expected, totals);
    if (fault) this.report(id, `does not agree with the results before it: ${fault}`);
  }

  private drawOf({ right, strike }: Result['data']): Draw {
    const name = seriesName({ right, strike });
    const series = { right, strike: decimal(strike) };
    const draw = this.draws.get(name) ?? {
      date: this.date,
      series,
      exercised: 0,
      shorts: [],
      assigned: [],
      sequences: [],
    };
    this.draws.set(name, draw);
    return draw;
  }

  private owe({ id, data }: Result, { series }: Draw, origin: LegOrigin, quantity: number): void {
    const settlements = this.standing.settlementsOn(this.date);
    if (quantity === 0 || !settlements) return;
    for (const leg of legsOf(series, origin, settlements, this.standing.opened)) {
      const key = `${holdingKey(data)} ${origin} ${leg.future}`;
      if (this.owed.has(key)) this.report(id, 'repeats a position');
      const variation = leg.variation.times(quantity);
      if (variation.gt(0)) this.collected = this.collected.plus(variation);
      const prices = { price: formatPrice(leg.price), settlement: formatPrice(leg.settlement) };
      this.owed.set(key, { cause: id, ...leg, quantity, ...prices, variation: variation.toFixed(2) });
    }
  }

  private takeLeg(id: string, leg: Leg): void {
    this.totals.legs++;
    const key = `${holdingKey(leg)} ${leg.origin} ${leg.future}`;
    const owed = this.owed.get(key);
    if (!owed) return this.report(id, 'is a leg that no exercise or assignment calls for');
    this.owed.delete(key);
    const fault = mismatch(owed, { ...leg, cause: owed.cause });
    if (fault) this.report(id, `is not the leg that the rules give: ${fault}`);
  }
}
