import { DateTime } from 'luxon';
import { Seeded } from './seeded';

export interface NightSize {
  readonly trades: number;
  readonly positions: number;
}

/**
 * The real feed has random UUIDs and 40 subjects, four of which expire tonight; one trade in a hundred is busted, and
 * one is sent twice. The clean one has one subject, ids in order, and neither.
 */
export type Feed = 'real' | 'clean';

export const USUAL: NightSize = { trades: 1_000_000, positions: 100_000 };
export const LARGE: NightSize = { trades: 10_000_000, positions: 1_000_000 };

const EXPIRIES = Array.from({ length: 8 }, (_, year) =>
  ['12', '09', '07', '05', '03'].map((month) => `${2099 - year}-${month}`),
).flat();
const [TONIGHT, LATER] = [EXPIRIES.slice(0, 4), EXPIRIES.slice(4)];
const EXPIRY = '2099-12';
/** It expires tonight in either feed. */
export const SUBJECT = `ZCW/${EXPIRY}`;
export const TODAY = DateTime.now().setZone('America/Chicago').toFormat('yyyy-MM-dd');

/** Small subjects beside the main ones, which give the cutoff's latency more than one sample a run. */
export const SIDE_PRODUCTS = Array.from({ length: 20 }, (_, index) => `SIDE${index}`);

/** Two hundred strikes five cents apart would reach beyond any real one, and be held. */
const tonight = {
  strikeInterval: '1',
  cutoff: '23:59',
  lastTradingDays: Object.fromEntries(TONIGHT.map((expiry) => [expiry, TODAY])),
};
const side = { name: 'Side', futures: ['ZW', 'ZC'], ...tonight };
export const CONFIG = {
  products: { ZCW: tonight, ...Object.fromEntries(SIDE_PRODUCTS.map((name) => [name, side])) },
};

export const MEMBERS = Array.from({ length: 60 }, (_, index) => String(100 + index));

const SERIES = 400;
const LARGE_ACCOUNTS = 10;
const SPREAD_IN_QUARTERS = 563;
/** A bust or a repeat is of one of this many latest trades in its partition. */
const RECENT = 10_000;

/** What a subject's expiry must come to. */
interface Totals {
  exercised: number;
  quarterCents: number;
  legs: number;
}

interface Sent {
  readonly id: string;
  readonly record: string;
  readonly bust: () => void;
}

/** Trades from a seed. It also works out, in whole numbers, what their expiry must come to. */
export class Night {
  trades = 0;
  /** With busts and repeats. */
  records = 0;
  /** Bought, and not busted. */
  contracts = 0;
  /** Of the subjects that expire tonight, by name. */
  readonly expected: ReadonlyMap<string, Totals>;
  private readonly random = new Seeded();
  private readonly holders: number;
  /** By partition. */
  private readonly recent: (Sent | undefined)[][] = [];

  constructor(
    readonly size: NightSize,
    readonly feed: Feed,
  ) {
    this.holders = size.positions / SERIES;
    const expiring = feed === 'real' ? TONIGHT : [EXPIRY];
    this.expected = new Map(
      expiring.map((expiry) => [`ZCW/${expiry}`, { exercised: 0, quarterCents: 0, legs: 0 }]),
    );
  }

  /** The next record of a partition. */
  next(partition = 0, time?: string): string {
    this.records++;
    const isOpening = this.trades < this.size.positions / 2;
    if (this.feed === 'clean' || isOpening) return this.trade('ZCW', time).record;
    const recent = (this.recent[partition] ??= []);
    const [slot, kind] = [this.random.below(RECENT), this.random.below(102)];
    const earlier = recent[slot];
    if (!earlier || kind >= 2) return (recent[slot] = this.trade('ZCW', time)).record;
    if (kind === 0) return earlier.record;
    earlier.bust();
    recent[slot] = undefined;
    return JSON.stringify({
      id: this.random.uuid(),
      type: 'trade.busted',
      time,
      data: { trade: earlier.id },
    });
  }

  /** In a small subject, whose results are not checked. */
  sideTrade(product: string): string {
    return this.trade(product).record;
  }

  /** An instruction to exercise in the money, which is acknowledged like any other and changes no result. */
  instruction(id: string): string {
    const holder = this.holder(0, 2 * this.random.below(this.holders / 2));
    const data = { product: 'ZCW', expiry: EXPIRY, right: 'call', strike: '41', ...holder };
    return JSON.stringify({
      id,
      type: 'instruction.submitted',
      data: { ...data, action: 'exercise', quantity: 1 },
    });
  }

  check(
    subject: string,
    completed: { exercised: number; assigned: number; legs: number; variation: string },
  ): void {
    const { exercised, quarterCents = 0, legs } = this.expected.get(subject) ?? {};
    const variation = String(BigInt(quarterCents) * 1250n).replace(/\d\d$/, '.$&');
    const wanted = JSON.stringify([exercised, exercised, legs, variation]);
    const found = JSON.stringify([
      completed.exercised,
      completed.assigned,
      completed.legs,
      completed.variation,
    ]);
    if (found !== wanted) throw new Error(`${subject} came to ${found}, not ${wanted}`);
  }

  /**
   * Each series has its own holders, half of whom buy and half sell. The first trades give every one a
   * position; after that, a third of all sides go to the ten large accounts, which hold every series.
   */
  private trade(product: string, time?: string): Sent {
    const { random } = this;
    const index = this.trades++;
    const isOpening = index < this.size.positions / 2;
    const series = isOpening ? index % SERIES : random.below(SERIES);
    const pair = () =>
      isOpening
        ? Math.floor(index / SERIES)
        : random.below(random.below(3) === 0 ? LARGE_ACCOUNTS / 2 : this.holders / 2);
    const [right, strike] = [series % 2 === 0 ? 'call' : 'put', 41 + Math.floor(series / 2)];
    const expiry = this.feed === 'real' && product === 'ZCW' ? expiryOf(strike) : EXPIRY;
    const quantity = 1 + random.below(10);
    const worth = (right === 'call' ? 1 : -1) * (SPREAD_IN_QUARTERS - 4 * strike);
    const totals = worth > 0 ? this.expected.get(`${product}/${expiry}`) : undefined;
    const book = (contracts: number) => {
      this.contracts += contracts;
      if (!totals) return;
      totals.exercised += contracts;
      totals.quarterCents += worth * contracts;
    };
    book(quantity);
    // Two positions, each with two legs.
    if (totals && isOpening) totals.legs += 4;

    const [buyer, seller] = [this.holder(series, 2 * pair()), this.holder(series, 2 * pair() + 1)];
    const premium = String((1 + random.below(400)) / 8);
    const data = { product, expiry, right, strike: String(strike), quantity, premium, buyer, seller };
    const id = this.feed === 'real' ? random.uuid() : `T${index}`;
    return {
      id,
      record: JSON.stringify({ id, type: 'trade.executed', time, data }),
      bust: () => book(-quantity),
    };
  }

  private holder(series: number, slot: number): { member: string; account: string } {
    const number =
      slot < LARGE_ACCOUNTS ? slot : LARGE_ACCOUNTS + ((series * 131 + slot) % (this.holders * 20));
    return { member: MEMBERS[number % MEMBERS.length] ?? '', account: `A${number}` };
  }
}

/** Half of the series, and so of the trades and positions, expire tonight. */
function expiryOf(strike: number): string {
  const expiries = strike % 2 === 1 ? TONIGHT : LATER;
  return expiries[(strike >> 1) % expiries.length] ?? EXPIRY;
}

export function settlements(time?: string): string[] {
  return TONIGHT.flatMap((month) =>
    Object.entries({ ZW: '499.75', ZC: '359' }).map(([future, price]) =>
      JSON.stringify({
        id: `${future} ${month}`,
        type: 'settlement.published',
        time,
        data: { future, month, date: TODAY, price, final: true },
      }),
    ),
  );
}
