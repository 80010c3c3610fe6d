import { type Day, decimal, isLikeItsWorth, seriesName, type WrittenSeries } from '#libs/rules';
import type { OpenSeries } from '../positions/positions';
import { latestPrices } from '../prices/prices';
import type { Subject } from '../subject';

// A strike that is in doubt is deep in the money, so only a high premium can speak for it. A trade may come before any
// price, so each series keeps its dearest trades until there is one to judge them by.

/** More than one, so that a bust or a mistyped premium leaves another. */
const TRADES_KEPT = 3;

/** `cents` is what one contract costs, in cents of a dollar. */
export function noteTrade(
  subject: Subject,
  series: WrittenSeries,
  trade: string,
  date: Day,
  cents: bigint,
): void {
  if (!subject.behaviours.trustsTradedStrikes) return;
  const [{ dearest }, name] = [subject.entries, seriesName(series)];
  const kept = dearest.get(name) ?? [];
  if (cents <= (kept[TRADES_KEPT - 1]?.cents ?? 0n)) return;
  const sorted = [...kept, { trade, date, cents }].sort((a, b) => Number(b.cents - a.cents));
  dearest.set(name, sorted.slice(0, TRADES_KEPT));
}

export function forgetTrade({ entries: { dearest } }: Subject, series: WrittenSeries, id: string): void {
  const kept = dearest.get(seriesName(series)) ?? [];
  const others = kept.filter(({ trade }) => trade !== id);
  if (others.length < kept.length) dearest.set(seriesName(series), others);
}

/** By the prices of the trade's own day, or by the latest. */
export function hasTradedAtItsWorth(subject: Subject, { name, series }: OpenSeries): boolean {
  const { entries, state, terms } = subject;
  return (entries.dearest.get(seriesName(name)) ?? []).some(({ date, cents }) => {
    const premium = decimal(String(cents)).div(100).div(terms.dollarsPerCent);
    return [date, state.expiryDay].some((day) => {
      const prices = latestPrices(subject, day, 'sound');
      return prices !== undefined && isLikeItsWorth(premium, series, prices);
    });
  });
}
