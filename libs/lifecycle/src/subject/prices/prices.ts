import {
  type Calendar,
  type Controls,
  type Day,
  decimal,
  type FuturesContract,
  isDoubtfulMove,
  previousBusinessDay,
  type Settlements,
  wholePrices,
} from '#libs/rules';
import type { Entries } from '../../entries';
import type { Settlement } from '../../stored';
import type { Subject } from '../subject';

export function settlementKey({ future, month }: FuturesContract, date: Day): string {
  return `${future}/${month}/${date}`;
}

const soundPriceOf = (entry: Settlement | undefined) =>
  entry?.doubt ? entry.doubt.soundThatDay : entry?.price;

/** Enters a final price, marked if it is far from that contract's last sound one of that day or the day before. */
export function enterSettlement(
  settlements: Entries<Settlement>,
  { future, month, date, price }: Settlement,
  calendar: Calendar,
  { settlementMovePercent: percent }: Controls,
): void {
  const soundOn = (day: Day) => soundPriceOf(settlements.get(settlementKey({ future, month }, day)));
  const soundThatDay = soundOn(date);
  const lastSound = soundThatDay ?? soundOn(previousBusinessDay(date, calendar));
  const isDoubted = percent && lastSound && isDoubtfulMove(decimal(price), decimal(lastSound), percent);
  const doubt = isDoubted ? { lastSound, soundThatDay } : undefined;
  settlements.set(settlementKey({ future, month }, date), { future, month, date, price, doubt });
}

/** That day's latest final prices, as far as they are in, in the product's order. */
export function knownSettlements(
  { terms, entries }: Subject,
  date: Day,
): (FuturesContract & { price: string })[] {
  return terms.underlying.flatMap(({ future, month }) => {
    const known = entries.settlements.get(settlementKey({ future, month }, date));
    return known ? [{ future, month, price: known.price }] : [];
  });
}

export function missingSettlements({ terms, entries }: Subject, date: Day): FuturesContract[] {
  return terms.underlying.filter((contract) => !entries.settlements.get(settlementKey(contract, date)));
}

function allOrNone(
  { terms }: Subject,
  priceOf: (contract: FuturesContract) => string | undefined,
): Settlements | undefined {
  return wholePrices(terms.underlying.map(priceOf));
}

/** All of that day's prices or none: no result is ever guessed. */
export function settlementsOn(subject: Subject, date: Day): Settlements | undefined {
  return allOrNone(
    subject,
    (contract) => subject.entries.settlements.get(settlementKey(contract, date))?.price,
  );
}

/** A contract's final price of that day, or else of the latest day before it. */
export function latestSettlement(
  { entries }: Subject,
  contract: FuturesContract,
  date: Day,
): Settlement | undefined {
  let latest = entries.settlements.get(settlementKey(contract, date));
  for (const entry of latest ? [] : entries.settlements.values()) {
    if (entry.future === contract.future && entry.date <= date && entry.date > (latest?.date ?? ''))
      latest = entry;
  }
  return latest;
}

/** For a warning or a doubt, and never for a result: the latest sound prices up to that day, or those as they came. */
export function latestPrices(
  subject: Subject,
  date: Day,
  which: 'sound' | 'as they came',
): Settlements | undefined {
  return allOrNone(subject, (contract) => {
    const latest = latestSettlement(subject, contract, date);
    return which === 'sound' || latest?.date !== date
      ? (latest?.doubt?.lastSound ?? latest?.price)
      : latest.price;
  });
}
