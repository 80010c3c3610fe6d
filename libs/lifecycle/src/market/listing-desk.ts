import { z } from 'zod';
import {
  type Calendar,
  type Day,
  decimal,
  formatPrice,
  type FuturesContract,
  nextBusinessDay,
  openingStrikes,
  previousBusinessDay,
  type Price,
  strikesToAdd,
  subjectOf,
  type Terms,
} from '#libs/rules';
import { Entries } from '../entries';
import type { Listing } from '../notices';
import { futuresRoute } from '../routes';
import { settlementKey } from '../subject/prices/prices';
import { expiryDayOf, tradingCalendar } from '../timetable';
import type { Reference } from './reference';

/** 10N01.E. A month's listing is known from the first day before which both its futures have settled. */
export class ListingDesk {
  readonly entries = { listings: new Entries(z.object({ from: z.string(), strikes: z.array(z.string()) })) };

  constructor(private readonly reference: Reference) {}

  /** The opening strikes, if they are due. A settlement revised before they trade adds those it calls for. */
  opening(terms: Terms, today: Day): Listing[] {
    const known = this.entries.listings.get(subjectOf(terms));
    if (terms.strikesEachSide === 0 || (known && known.from <= today)) return [];
    const calendar = this.calendarOf(terms);
    for (const date of [previousBusinessDay(today, calendar), today]) {
      const spread = this.spreadOn(terms, date);
      if (!spread) continue;
      const strikes = openingStrikes(spread, terms.strikeInterval, terms.strikesEachSide);
      return this.list(terms, strikes, 'opening', nextBusinessDay(date, calendar));
    }
    return [];
  }

  afterSettlement(contract: FuturesContract, today: Day): Listing[] {
    return this.reference
      .subjects()
      .filter(({ underlying }) => underlying.map(futuresRoute).includes(futuresRoute(contract)))
      .flatMap((terms) => this.opening(terms, today));
  }

  /** A strike added to one month is added to all, from the next business day. */
  afterSpreadTrade(terms: Terms, price: Price, today: Day): Listing[] {
    const listed = this.entries.listings.get(subjectOf(terms))?.strikes.map(decimal) ?? [];
    const added = strikesToAdd(listed, price, terms.strikeInterval, terms.strikesEachSide);
    if (added.length === 0) return [];
    const from = nextBusinessDay(today, this.calendarOf(terms));
    return this.reference
      .subjects()
      .filter((month) => month.product === terms.product && this.entries.listings.get(subjectOf(month)))
      .flatMap((month) => this.list(month, added, 'spread-traded', from));
  }

  private list(terms: Terms, wanted: Price[], reason: Listing['reason'], from: Day): Listing[] {
    const subject = subjectOf(terms);
    const known = this.entries.listings.get(subject) ?? { from, strikes: [] };
    const listed = new Set(known.strikes);
    const strikes = wanted.map(formatPrice).filter((strike) => !listed.has(strike));
    if (strikes.length === 0) return [];
    this.entries.listings.set(subject, { from: known.from, strikes: [...known.strikes, ...strikes] });
    // A month that has expired by then lists nothing more, though its last day's trades reach the others.
    const expired = from > expiryDayOf(terms, this.reference.timetableOf(terms.product));
    return expired ? [] : [{ subject, reason, from, strikes }];
  }

  private spreadOn({ underlying }: Terms, date: Day): Price | undefined {
    const [first, second] = underlying.map((contract) =>
      this.reference.entries.settlements.get(settlementKey(contract, date)),
    );
    return first && second && decimal(first.price).minus(second.price);
  }

  private calendarOf(terms: Terms): Calendar {
    return tradingCalendar(terms.calendar, this.reference.timetableOf(terms.product));
  }
}
