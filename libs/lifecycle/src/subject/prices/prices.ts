import { type Day, type FuturesContract, type Settlements, wholePrices } from '#libs/rules';
import type { Entries } from '../../entries';
import type { Twinning } from '../../notices';
import type { Confirmation, Settlement } from '../../stored';
import type { Subject } from '../subject';

export function settlementKey({ future, month }: FuturesContract, date: Day): string {
  return `${future}/${month}/${date}`;
}

export function confirmationKey(confirmation: Confirmation): string {
  return `${settlementKey(confirmation, confirmation.date)}/${confirmation.source}`;
}

export function isSameContract(a: FuturesContract, b: FuturesContract): boolean {
  return a.future === b.future && a.month === b.month;
}

/** Marks those of the months that have a price here. */
export function markTwins(
  settlements: Entries<Settlement>,
  { future, date }: Settlement,
  twins: readonly Twinning[],
): void {
  for (const { month, twin } of twins) {
    const key = settlementKey({ future, month }, date);
    const entry = settlements.get(key);
    if (entry) settlements.set(key, { ...entry, twin });
  }
}

/** Of a contract's final prices, the latest that passes the test. */
export function latestOf(
  settlements: Entries<Settlement>,
  contract: FuturesContract,
  test: (entry: Settlement) => boolean,
): Settlement | undefined {
  let latest: Settlement | undefined;
  for (const entry of settlements.values())
    if (isSameContract(entry, contract) && entry.date > (latest?.date ?? '') && test(entry)) latest = entry;
  return latest;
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
  return (
    entries.settlements.get(settlementKey(contract, date)) ??
    latestOf(entries.settlements, contract, (entry) => entry.date < date)
  );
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
