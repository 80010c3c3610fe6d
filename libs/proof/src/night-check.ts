import { createHash, type Hash } from 'node:crypto';
import type { EventData, ExpiryEvent } from '#libs/contracts';
import {
  type Account,
  compareAccounts,
  compareSeries,
  contractName,
  type Day,
  formatMoney,
  formatPrice,
  type LegOrigin,
  legsOf,
  type Series,
  seriesName,
  seriesOf,
  ZERO,
} from '#libs/rules';
import { mismatch } from './mismatch';
import { holdingKey, type InForce } from './in-force';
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
  long: number;
  exercised: number;
  readonly shorts: number[];
  readonly assigned: number[];
  /** The sequence number of each assignment. */
  readonly sequences: number[];
}

export const sumOf = (counts: readonly number[]) => counts.reduce((a, b) => a + b, 0);

/** Where a result stands: by series, then exercises, assignments and the legs of each, then by account and future. */
interface Rank {
  readonly series: Series;
  readonly part: number;
  readonly account: Account;
  readonly future: number;
}

function compareRanks(a: Rank, b: Rank): number {
  const bySeries = a.series === b.series ? 0 : compareSeries(a.series, b.series);
  return bySeries || a.part - b.part || compareAccounts(a.account, b.account) || a.future - b.future;
}

/** Works out again what one day's final results must lead to, and holds the events to it. */
export class NightCheck {
  readonly draws = new Map<string, Draw>();
  private readonly digest: Hash;
  private readonly owed = new Map<string, Partial<Leg> & { cause: string }>();
  private readonly totals = { exercised: 0, assigned: 0, legs: 0 };
  private collected = ZERO;
  private last: Rank | undefined;
  private time: string | undefined;

  constructor(
    readonly date: Day,
    previousDigest: string,
    private readonly inForce: InForce,
    private readonly report: Report,
  ) {
    this.digest = createHash('sha256').update(previousDigest);
  }

  take(event: Result): void {
    const { id, type, data } = event;
    this.digest.update(`${type} ${JSON.stringify(data)}\n`);
    if (data.date !== this.date) this.report(id, `is dated ${data.date} among the results of ${this.date}`);
    if (event.time !== (this.time ??= event.time)) this.report(id, 'is not at the time of the other results');
    const draw = this.drawOf(data);
    if (type === 'futures-leg.created') this.takeLeg(id, data);
    this.checkOrder(event, draw);
    if (type === 'futures-leg.created') return;

    if (type === 'exercise.determined') {
      if (data.long === 0) this.report(id, 'is the result of no position');
      draw.long += data.long;
      draw.exercised += data.exercised;
      this.totals.exercised += data.exercised;
      return this.owe(event, draw, 'exercise', data.exercised);
    }
    if (data.short === 0 || data.assigned > data.short)
      this.report(id, `assigns ${data.assigned} to a short of ${data.short}`);
    draw.shorts.push(data.short);
    draw.assigned.push(data.assigned);
    draw.sequences.push(event.sequence);
    this.totals.assigned += data.assigned;
    this.owe(event, draw, 'assignment', data.assigned);
  }

  close({
    id,
    time,
    data: totals,
  }: {
    id: string;
    time: string;
    data: EventData<'exercise-day.completed'>;
  }): void {
    const isExpiry = this.date === this.inForce.expiryDay;
    if (time !== (this.time ?? time)) this.report(id, 'is not at the time of its results');
    for (const { cause, future } of this.owed.values()) this.report(cause, `has no ${future} leg`);
    for (const [name, { long, exercised, shorts, assigned }] of this.draws) {
      const [short, sum] = [sumOf(shorts), sumOf(assigned)];
      if (sum !== exercised)
        this.report(id, `closes a day with ${exercised} exercised but ${sum} assigned in the ${name}`);
      // Before the expiry only the longs with an instruction are listed, and the shorts only where they exercise.
      if (isExpiry ? long !== short : exercised > 0 ? long > short : short > 0)
        this.report(id, `closes a day with ${long} long but ${short} short in the ${name}`);
    }
    const expected = {
      date: this.date,
      settlements: this.inForce.listedOn(this.date),
      ...this.totals,
      variation: formatMoney(this.collected),
      digest: this.digest.digest('hex'),
    };
    const fault = mismatch(expected, totals);
    if (fault) this.report(id, `does not agree with the results before it: ${fault}`);
  }

  private checkOrder({ id, type, data }: Result, { series }: Draw): void {
    const isLeg = type === 'futures-leg.created';
    const rank = {
      series,
      part: isLeg ? 2 + Number(data.origin === 'assignment') : Number(type === 'assignment.determined'),
      account: data,
      future: isLeg
        ? this.inForce.opened.underlying.findIndex(
            (contract) => contractName(contract) === contractName(data),
          )
        : 0,
    };
    if (this.last && compareRanks(this.last, rank) >= 0)
      this.report(id, 'is out of the order of the results');
    this.last = rank;
  }

  private drawOf({ right, strike }: Result['data']): Draw {
    const name = seriesName({ right, strike });
    const draw = this.draws.get(name) ?? {
      date: this.date,
      series: seriesOf({ right, strike }),
      long: 0,
      exercised: 0,
      shorts: [],
      assigned: [],
      sequences: [],
    };
    this.draws.set(name, draw);
    return draw;
  }

  private owe({ id, data }: Result, { series }: Draw, origin: LegOrigin, quantity: number): void {
    const settlements = this.inForce.settlementsOn(this.date);
    if (quantity === 0 || !settlements) return;
    for (const leg of legsOf(series, origin, settlements, this.inForce.opened)) {
      const key = `${holdingKey(data)} ${origin} ${contractName(leg)}`;
      if (this.owed.has(key)) this.report(id, 'repeats a position');
      const variation = leg.variation.times(quantity);
      if (variation.gt(0)) this.collected = this.collected.plus(variation);
      const prices = { price: formatPrice(leg.price), settlement: formatPrice(leg.settlement) };
      this.owed.set(key, { cause: id, ...leg, quantity, ...prices, variation: variation.toFixed(2) });
    }
  }

  private takeLeg(id: string, leg: Leg): void {
    this.totals.legs++;
    const key = `${holdingKey(leg)} ${leg.origin} ${contractName(leg)}`;
    const owed = this.owed.get(key);
    if (!owed) return this.report(id, 'is a leg that no exercise or assignment calls for');
    this.owed.delete(key);
    const fault = mismatch(owed, { ...leg, cause: owed.cause });
    if (fault) this.report(id, `is not the leg that the rules give: ${fault}`);
  }
}
