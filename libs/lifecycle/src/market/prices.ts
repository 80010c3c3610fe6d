import { editionOf } from '#libs/legacy';
import { checkSettlement, decimal, type Instant, lookUp, type Refusal } from '#libs/rules';
import type { Twinning } from '../notices';
import { everyMonthRoute, futuresRoute, NO_SUBJECT } from '../routes';
import type { Confirmation, Preliminary, Settlement } from '../stored';
import { confirmationKey, markTwins } from '../subject/prices/prices';
import { enterSettlement } from '../subject/prices/soundness';
import { tradingCalendar } from '../timetable';
import { checkNotAhead } from '../trading-days';
import type { Reference } from './reference';
import { findTwins } from './twins';

// The market keeps futures prices for the subjects that open later, and says who hears of each now.

export function checkFuturesPrice(reference: Reference, price: Settlement, at: Instant): Refusal | undefined {
  const { rulebook } = reference;
  return (
    checkSettlement(price, decimal(price.price), rulebook) ??
    checkNotAhead(price.date, at, rulebook.calendar, reference.timetableOf())
  );
}

export function recordFinal(reference: Reference, price: Settlement): { route: string; twins?: Twinning[] } {
  const { rulebook, behaviours, entries } = reference;
  const { controls } = editionOf(reference.settings);
  const calendar = tradingCalendar(rulebook.calendar, reference.timetableOf());
  const route = futuresRoute(price);
  const preliminary = entries.preliminaryPrices.get(route);
  enterSettlement(entries.settlements, price, { calendar, controls, behaviours, preliminary });

  const listed = lookUp(rulebook.futures, price.future);
  const dollars = behaviours.crossChecksPrices && controls.monthsApartDollars;
  const twins = listed && dollars ? findTwins(entries.settlements, price, { listed, calendar, dollars }) : [];
  markTwins(entries.settlements, price, twins);
  return twins.length > 0 ? { route: everyMonthRoute(price), twins } : { route };
}

/** No result follows from it. Subjects pass it on, and compare the final price with it. */
export function recordPreliminary(
  { behaviours, entries: { preliminaryPrices } }: Reference,
  { future, month, date, price }: Preliminary,
): { route: string } {
  if (!behaviours.statesPositions && !behaviours.crossChecksPrices) return { route: NO_SUBJECT };
  const route = futuresRoute({ future, month });
  if (date >= (preliminaryPrices.get(route)?.date ?? ''))
    preliminaryPrices.set(route, { future, month, date, price });
  return { route };
}

export function recordConfirmation({ entries }: Reference, confirmation: Confirmation): { route: string } {
  entries.confirmations.set(confirmationKey(confirmation), confirmation);
  return { route: futuresRoute(confirmation) };
}
