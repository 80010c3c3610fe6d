import { DateTime } from 'luxon';

export interface NightSize {
  readonly trades: number;
  readonly positions: number;
}

export const USUAL: NightSize = { trades: 1_000_000, positions: 100_000 };
export const LARGE: NightSize = { trades: 10_000_000, positions: 1_000_000 };

const EXPIRY = '2099-12';
export const SUBJECT = `ZCW/${EXPIRY}`;
export const TODAY = DateTime.now().setZone('America/Chicago').toFormat('yyyy-MM-dd');

/** Small subjects beside the main one, which give the cutoff's latency more than one sample a run. */
export const SIDE_PRODUCTS = Array.from({ length: 20 }, (_, index) => `SIDE${index}`);

/** Two hundred strikes five cents apart would reach beyond any real one, and be held. */
const tonight = { strikeInterval: '1', cutoff: '23:59', lastTradingDays: { [EXPIRY]: TODAY } };
const side = { name: 'Side', futures: ['ZW', 'ZC'], ...tonight };
export const CONFIG = {
  products: { ZCW: tonight, ...Object.fromEntries(SIDE_PRODUCTS.map((name) => [name, side])) },
};

export const MEMBERS = Array.from({ length: 60 }, (_, index) => String(100 + index));

const SERIES = 400;
const LARGE_ACCOUNTS = 10;
const SPREAD_IN_QUARTERS = 563;

/** Trades from a seed. It also works out, in whole numbers, what their expiry must come to. */
export class Night {
  made = 0;
  private readonly expected = { exercised: 0, quarterCents: 0 };
  private readonly holders: number;

  constructor(
    readonly size: NightSize,
    private state = 1,
  ) {
    this.holders = size.positions / SERIES;
  }

  /**
   * Each series has its own holders, half of whom buy and half sell. The first trades give every one a
   * position; after that, a third of all sides go to the ten large accounts, which hold every series.
   */
  trade(product = 'ZCW', time?: string): string {
    const index = this.made++;
    const opening = index < this.size.positions / 2;
    const series = opening ? index % SERIES : this.below(SERIES);
    const pair = () =>
      opening
        ? Math.floor(index / SERIES)
        : this.below(this.below(3) === 0 ? LARGE_ACCOUNTS / 2 : this.holders / 2);
    const { right, strike } = seriesOf(series);
    const quantity = 1 + this.below(10);
    const worth = (right === 'call' ? 1 : -1) * (SPREAD_IN_QUARTERS - 4 * strike);
    if (worth > 0 && product === 'ZCW') {
      this.expected.exercised += quantity;
      this.expected.quarterCents += worth * quantity;
    }
    const [buyer, seller] = [this.holder(series, 2 * pair()), this.holder(series, 2 * pair() + 1)];
    const premium = String((1 + this.below(400)) / 8);
    const data = { product, expiry: EXPIRY, right, strike: String(strike), quantity, premium, buyer, seller };
    return JSON.stringify({ id: `T${index}`, type: 'trade.executed', time, data });
  }

  /** An instruction to exercise in the money, which is acknowledged like any other and changes no result. */
  instruction(id: string): string {
    const data = {
      product: 'ZCW',
      expiry: EXPIRY,
      right: 'call',
      strike: '41',
      ...this.holder(0, 2 * this.below(this.holders / 2)),
    };
    return JSON.stringify({
      id,
      type: 'instruction.submitted',
      data: { ...data, action: 'exercise', quantity: 1 },
    });
  }

  /** Half the series are in the money, and each of their positions has two legs. */
  check(completed: { exercised: number; assigned: number; legs: number; variation: string }): void {
    const { exercised, quarterCents } = this.expected;
    const variation = String(BigInt(quarterCents) * 1250n).replace(/\d\d$/, '.$&');
    const wanted = JSON.stringify([exercised, exercised, this.size.positions, variation]);
    const found = JSON.stringify([
      completed.exercised,
      completed.assigned,
      completed.legs,
      completed.variation,
    ]);
    if (found !== wanted) throw new Error(`the night came to ${found}, not ${wanted}`);
  }

  private holder(series: number, slot: number): { member: string; account: string } {
    const number =
      slot < LARGE_ACCOUNTS ? slot : LARGE_ACCOUNTS + ((series * 131 + slot) % (this.holders * 20));
    return { member: MEMBERS[number % MEMBERS.length] ?? '', account: `A${number}` };
  }

  /** Marsaglia's xorshift. */
  private below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % limit;
  }
}

function seriesOf(series: number): { right: string; strike: number } {
  return { right: series % 2 === 0 ? 'call' : 'put', strike: 41 + Math.floor(series / 2) };
}

export function settlements(time?: string): string[] {
  return Object.entries({ ZW: '499.75', ZC: '359' }).map(([future, price]) =>
    JSON.stringify({
      id: future,
      type: 'settlement.published',
      time,
      data: { future, month: EXPIRY, date: TODAY, price, final: true },
    }),
  );
}
