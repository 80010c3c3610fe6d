import type { EventData, ExpiryEvent } from '#libs/contracts';
import {
  contractName,
  type Day,
  formatPrice,
  type FuturesContract,
  isInTheMoney,
  seriesOf,
  type Settlements,
  underlyingPrice,
  wholePrices,
} from '#libs/rules';

type Quote = EventData<'price.noted'>;

/** Of the future or the spread, and of each future. */
export interface Quoted extends Pick<Quote, 'date' | 'price' | 'final'> {
  readonly futures: Quote[];
}

/** What a subject's futures were last heard to be worth. No result follows from it. */
export class Quotes {
  /** By contract, then by day. */
  private readonly quotes = new Map<string, Map<Day, Quote>>();

  constructor(private readonly underlying: readonly FuturesContract[]) {}

  take({ type, data }: ExpiryEvent): void {
    if (type === 'price.noted') this.note(data);
    if (type === 'settlement.accepted') this.note({ ...data, final: true });
    if (type === 'expiry.cutoff-reached')
      for (const price of data.settlements) this.note({ ...price, date: data.date, final: true });
  }

  /** The latest up to that day, once each future has one. A spread is only as new and as final as its parts. */
  latest(date: Day): { prices: Settlements; view: Quoted } | undefined {
    const futures = this.underlying.flatMap((contract) => {
      const known = [...(this.quotes.get(contractName(contract))?.values() ?? [])].filter(
        (quote) => quote.date <= date,
      );
      return known.length > 0 ? known.reduce((a, b) => (a.date > b.date ? a : b)) : [];
    });
    const prices =
      futures.length === this.underlying.length && wholePrices(futures.map(({ price }) => price));
    if (!prices) return undefined;
    const view = {
      price: formatPrice(underlyingPrice(prices)),
      date: futures.reduce((earliest, quote) => (quote.date < earliest ? quote.date : earliest), date),
      final: futures.every(({ final }) => final),
      futures,
    };
    return { prices, view };
  }

  /** At the latest price, if there is one. */
  isInTheMoney({ right, strike }: { right?: string; strike?: string }, date: Day): boolean | undefined {
    const { prices } = this.latest(date) ?? {};
    if (!prices || strike === undefined || (right !== 'call' && right !== 'put')) return undefined;
    return isInTheMoney(seriesOf({ right, strike }), underlyingPrice(prices));
  }

  private note({ future, month, date, price, final }: Quote): void {
    const name = contractName({ future, month });
    const days = this.quotes.get(name) ?? new Map<Day, Quote>();
    this.quotes.set(name, days);
    if (final || !days.get(date)?.final) days.set(date, { future, month, date, price, final });
  }
}
