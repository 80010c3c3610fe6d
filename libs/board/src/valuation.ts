import { formatCents } from '#libs/figures';
import {
  formatPrice,
  inTheMoneyBy,
  type Price,
  seriesOf,
  type Settlements,
  underlyingPrice,
  variationOf,
  wholeCents,
  type WrittenSeries,
} from '#libs/rules';

/** What one series is worth at some prices. */
export class Valuation {
  readonly right: WrittenSeries['right'];
  readonly strike: string;
  readonly by: Price;
  readonly inTheMoneyBy: string;
  readonly moneyness: 'in' | 'at' | 'out';
  private readonly each: bigint;

  constructor(name: WrittenSeries, prices: Settlements, terms: Parameters<typeof variationOf>[2]) {
    const series = seriesOf(name);
    [this.right, this.strike] = [name.right, name.strike];
    this.by = inTheMoneyBy(series, underlyingPrice(prices));
    this.inTheMoneyBy = formatPrice(this.by);
    this.moneyness = this.by.isZero() ? 'at' : this.by.gt(0) ? 'in' : 'out';
    // Only a price that somebody tries out can be off the tick.
    this.each = wholeCents(variationOf(series, prices, terms).toDecimalPlaces(2));
  }

  /** What exercising that many collects, in cents of a dollar. */
  cents(contracts: number): bigint {
    return this.each * BigInt(contracts);
  }

  dollars(contracts: number): string {
    return formatCents(this.cents(contracts));
  }

  /** How many of those exercised, or left, go against the money. Only the expiry loses what is left. */
  contrary(long: number, exercised: number, isExpiry: boolean): number {
    return this.moneyness !== 'in' ? exercised : isExpiry ? long - exercised : 0;
  }

  /** What that many contrary contracts cost, in cents of a dollar. */
  givenUp(contrary: number): bigint {
    return this.cents(this.each < 0n ? -contrary : contrary);
  }
}
