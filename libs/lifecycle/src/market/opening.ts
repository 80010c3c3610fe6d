import { addDays, dayOf, DRAW_VERSION, type Instant, tablesFor, type Terms } from '#libs/rules';
import { futuresRoute } from '../routes';
import { newNight } from '../subject/nights';
import { settlementKey } from '../subject/settlements';
import { Subject } from '../subject/subject';
import { expiryDayOf } from '../timetable';
import type { Reference } from './reference';

/** Enough to span any run of closed days. */
const DAYS_OF_SETTLEMENTS = 14;

/** A subject starts with what the market already knows, so it never has to read facts from before it. */
export function openSubject(terms: Terms, reference: Reference, drawKey: string, openedAt: Instant): Subject {
  const timetable = structuredClone(reference.timetableOf(terms.product));
  const expiryDay = expiryDayOf(terms, timetable);
  const subject = new Subject({
    terms,
    tables: tablesFor(terms, reference.rulebook),
    drawVersion: DRAW_VERSION,
    drawKey,
    timetable,
    expiryDay,
    nights: [newNight(expiryDay, terms, timetable)],
    finishedDays: [],
    imbalance: {},
    listedFrom: null,
    premiumDue: null,
    exposureDueAt: null,
    openedAt,
    lastInputAt: 0,
    clock: openedAt,
    sequence: 0,
    chain: '',
    digest: '',
  });

  const since = addDays(dayOf(openedAt), -DAYS_OF_SETTLEMENTS);
  const routes = terms.underlying.map(futuresRoute);
  for (const settlement of reference.books.settlements.values()) {
    if (
      (settlement.date >= since || settlement.date === expiryDay) &&
      routes.includes(futuresRoute(settlement))
    ) {
      subject.books.settlements.set(settlementKey(settlement, settlement.date), settlement);
    }
  }
  return subject;
}
