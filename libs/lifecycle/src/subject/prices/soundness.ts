import {
  type Behaviours,
  type Calendar,
  type Controls,
  type Day,
  decimal,
  type FuturesContract,
  isDoubtfulMove,
  isDoubtfulMoveSince,
  previousBusinessDay,
} from '#libs/rules';
import type { Entries } from '../../entries';
import type { Preliminary, Settlement } from '../../stored';
import { tradingCalendar } from '../../timetable';
import type { Subject } from '../subject';
import { isSameContract, latestOf, settlementKey } from './prices';

// A final price is judged as it comes, against the last sound one. The market and each subject do the same.

export interface Judging {
  readonly calendar: Calendar;
  readonly controls: Controls;
  readonly behaviours: Behaviours;
  /** That contract's latest. */
  readonly preliminary: Preliminary | undefined;
}

const soundFinalOf = (entry: Settlement | undefined) =>
  entry?.doubt ? entry.doubt.soundThatDay : entry?.price;

/** What later days are compared with. A day whose final price is in doubt may still have a sound preliminary one. */
const measureOf = (entry: Settlement | undefined) =>
  entry?.doubt?.isPreliminary ? entry.doubt.lastSound : soundFinalOf(entry);

/** A contract's latest day before `date` that has a sound price. */
export function lastSoundBefore(
  settlements: Entries<Settlement>,
  contract: FuturesContract,
  date: Day,
): Settlement | undefined {
  return latestOf(settlements, contract, (entry) => entry.date < date && measureOf(entry) !== undefined);
}

function doubtOf(
  settlements: Entries<Settlement>,
  settlement: Settlement,
  { calendar, controls: { settlementMovePercent: percent }, behaviours, preliminary }: Judging,
): Settlement['doubt'] {
  if (!percent) return undefined;
  const { date, price } = settlement;
  const isFarFrom = (other: string) => isDoubtfulMove(decimal(price), decimal(other), percent);
  const soundThatDay = soundFinalOf(settlements.get(settlementKey(settlement, date)));
  if (soundThatDay) return isFarFrom(soundThatDay) ? { lastSound: soundThatDay, soundThatDay } : undefined;

  const dayBefore = settlements.get(settlementKey(settlement, previousBusinessDay(date, calendar)));
  const looksBack = behaviours.crossChecksPrices && measureOf(dayBefore) === undefined;
  const earlier = looksBack ? lastSoundBefore(settlements, settlement, date) : dayBefore;
  const lastSound = measureOf(earlier);
  const hasMovedTooFar = (to: string) =>
    earlier &&
    lastSound &&
    isDoubtfulMoveSince(decimal(to), decimal(lastSound), percent, { from: earlier.date, to: date, calendar });
  if (lastSound && hasMovedTooFar(price)) return { lastSound, since: looksBack ? earlier?.date : undefined };

  // A preliminary price that is itself a slip is no measure.
  if (!behaviours.crossChecksPrices || preliminary?.date !== date || hasMovedTooFar(preliminary.price))
    return undefined;
  return isFarFrom(preliminary.price) ? { lastSound: preliminary.price, isPreliminary: true } : undefined;
}

/** Enters a final price, marked if it is in doubt. */
export function enterSettlement(
  settlements: Entries<Settlement>,
  { future, month, date, price }: Settlement,
  judging: Judging,
): void {
  const entry = { future, month, date, price };
  settlements.set(settlementKey(entry, date), { ...entry, doubt: doubtOf(settlements, entry, judging) });
}

export function takeFinalPrice({ entries, state, terms, behaviours }: Subject, settlement: Settlement): void {
  enterSettlement(entries.settlements, settlement, {
    calendar: tradingCalendar(terms.calendar, state.timetable),
    controls: state.controls,
    behaviours,
    preliminary: state.preliminaryPrices.find((known) => isSameContract(known, settlement)),
  });
}

export function takePreliminaryPrice(subject: Subject, { future, month, date, price }: Preliminary): void {
  const { state } = subject;
  const known = state.preliminaryPrices.find((one) => isSameContract(one, { future, month }));
  if (!subject.behaviours.crossChecksPrices || (known && known.date > date)) return;
  const others = state.preliminaryPrices.filter((one) => one !== known);
  state.preliminaryPrices = [...others, { future, month, date, price }];
}
