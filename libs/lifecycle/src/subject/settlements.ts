import type { InputOf } from '#libs/contracts';
import { type Day, decimal, type FuturesContract, type Settlements } from '#libs/rules';
import { nightOn } from './nights';
import type { Settlement } from '../stored';
import type { Events, Subject } from './subject';

export function settlementKey({ future, month }: FuturesContract, date: Day): string {
  return `${future}/${month}/${date}`;
}

/** That day's latest final prices, as far as they are in, in the product's order. */
export function knownSettlements({ terms, books }: Subject, date: Day): Omit<Settlement, 'date'>[] {
  return terms.underlying.flatMap(({ future, month }) => {
    const known = books.settlements.get(settlementKey({ future, month }, date));
    return known ? [{ future, month, price: known.price }] : [];
  });
}

export function missingSettlements({ terms, books }: Subject, date: Day): FuturesContract[] {
  return terms.underlying.filter((contract) => !books.settlements.get(settlementKey(contract, date)));
}

/** All of that day's prices or none: no price is ever guessed. */
export function settlementsOn(subject: Subject, date: Day): Settlements | undefined {
  const prices = knownSettlements(subject, date).map(({ price }) => decimal(price));
  const [first, second] = prices;
  if (!first || prices.length < subject.terms.underlying.length) return undefined;
  return second ? [first, second] : [first];
}

/** The market passes on final settlements only (10N02.A). A revision counts until final processing begins. */
export function* applySettlement(subject: Subject, { id, data }: InputOf<'settlement.published'>): Events {
  const { future, month, date, price } = data;
  const key = settlementKey(data, date);

  if (subject.state.finishedDays.includes(date)) {
    const used = subject.books.settlements.get(key)?.price;
    if (used === undefined || used === price) return;
    const message = `${future} ${month} now settles at ${price} for ${date}, but final processing used ${used} and stands`;
    yield subject.emit('alert.raised', { code: 'settlement-after-final', message, date, input: id });
  } else if (!subject.isClosed) {
    subject.books.settlements.set(key, { future, month, date, price });
    if (nightOn(subject, date))
      yield subject.emit('settlement.accepted', { input: id, future, month, date, price });
  }
}
