import type { DataOf, InputOf } from '#libs/contracts';
import {
  addDays,
  addMonths,
  checkFutures,
  type Day,
  dayOf,
  decimal,
  deriveDrawKey,
  DRAW_VERSION,
  type Instant,
  isBusinessDay,
  monthOf,
  productOf,
  Refusal,
  type Rulebook,
  subjectOf,
  type Terms,
  termsOf,
} from '#libs/rules';
import { z } from 'zod';
import { Book } from './book';
import { type Fact, type Place, referenceOf } from './fact';
import { newNight } from './nights';
import { addresseeOf, EVERY_SUBJECT, futuresRoute, productRoute } from './routes';
import { settlementKey } from './settlements';
import { storedMoves, storedSettlement, storedTerms, type Timetable } from './stored';
import { Subject } from './subject';
import { expiryDayOf, moveDeadlines, tradingCalendar } from './timetable';

/** Who hears of a fact, and with what refusal. A refusal that nobody can hear is a dead letter. */
export type Routing =
  | { readonly route: string; readonly refusal?: undefined }
  | { readonly route: string | undefined; readonly refusal: Refusal };

export interface Opening {
  readonly subject: Subject;
  /** The place of the fact that opened it. */
  readonly first: Place;
}

/** A new subject is given this many days of past settlements, enough to span any run of closed days. */
const SETTLEMENT_DAYS = 14;

/**
 * Makes the decisions that span subjects, taking facts in order: which subject a fact belongs to, when a
 * subject opens, and who is a designee. It remembers what a subject must know on the day it opens.
 */
export class Market {
  readonly books = {
    terms: new Book(storedTerms),
    settlements: new Book(storedSettlement),
    moves: new Book(storedMoves),
    closures: new Book(z.string()),
  };
  private openings: Opening[] = [];

  constructor(
    private readonly rulebook: Rulebook,
    private readonly secret: string,
  ) {}

  admit(fact: Fact): Routing {
    const route = fact.refusal ?? this.checkDesignee(fact) ?? this.routeOf(fact);
    return route instanceof Refusal ? { route: this.openSubjectOf(fact), refusal: route } : { route };
  }

  takeOpenings(): Opening[] {
    return this.openings.splice(0);
  }

  private checkDesignee({ input: { data } }: Fact): Refusal | undefined {
    if (!('by' in data) || this.rulebook.designees.includes(data.by)) return undefined;
    return new Refusal('not-a-designee', `"${data.by}" is not the President or a designee (10N04)`);
  }

  private routeOf(fact: Fact): string | Refusal {
    const { input } = fact;
    const addressee = addresseeOf(input);
    if (addressee) return this.open(addressee, fact);
    switch (input.type) {
      case 'settlement.published':
        return this.recordSettlement(input);
      case 'schedule.changed':
        return this.recordMove(input.data, fact.at);
      case 'market.closed':
        this.books.closures.set(input.data.date, input.data.date);
        return EVERY_SUBJECT;
      default:
        return this.openSubjectOf(fact) ?? unknownReferent(fact);
    }
  }

  /** The one subject that a fact concerns, if that is open. */
  private openSubjectOf({ input, referent }: Fact): string | undefined {
    const addressee =
      input.type === 'schedule.changed' ? this.expiringOn(input.data) : addresseeOf(referent?.input ?? input);
    return addressee && this.books.terms.get(subjectOf(addressee)) && subjectOf(addressee);
  }

  /** An open subject keeps its terms, whatever the rulebook has said since (10N01.J). */
  private termsFor(product: string, expiry: string): Terms | Refusal {
    return this.books.terms.get(subjectOf({ product, expiry })) ?? termsOf(product, expiry, this.rulebook);
  }

  private timetableOf(product: string): Timetable {
    return { closures: this.books.closures.values().sort(), moves: this.books.moves.get(product) ?? {} };
  }

  private open({ product, expiry }: Pick<Terms, 'product' | 'expiry'>, first: Place): string | Refusal {
    const name = subjectOf({ product, expiry });
    if (this.books.terms.get(name)) return name;
    const terms = termsOf(product, expiry, this.rulebook);
    if (terms instanceof Refusal) return terms;

    const subject = newSubject(terms, this.timetableOf(product), deriveDrawKey(this.secret, name), first.at);
    const since = addDays(dayOf(first.at), -SETTLEMENT_DAYS);
    const routes = terms.underlying.map(futuresRoute);
    for (const settlement of this.books.settlements.values()) {
      const wanted = settlement.date >= since || settlement.date === subject.state.expiryDay;
      if (wanted && routes.includes(futuresRoute(settlement))) {
        subject.books.settlements.set(settlementKey(settlement, settlement.date), settlement);
      }
    }
    this.books.terms.set(name, terms);
    this.openings.push({ subject, first });
    return name;
  }

  private recordSettlement({ data }: InputOf<'settlement.published'>): string | Refusal {
    const { future, month, date, price, final } = data;
    const refusal = checkFutures(data, this.rulebook, decimal(price));
    if (refusal) return refusal;
    if (final) this.books.settlements.set(settlementKey(data, date), { future, month, date, price });
    return futuresRoute(data);
  }

  private expiringOn({ product: name, date }: { product: string; date: Day }): Terms | undefined {
    const product = productOf(name, this.rulebook);
    if (product instanceof Refusal) return undefined;
    const timetable = this.timetableOf(name);
    const candidates = [
      monthOf(date),
      addMonths(monthOf(date), 1),
      date,
      ...Object.keys(product.lastTradingDays),
    ];
    return candidates
      .map((expiry) => this.termsFor(name, expiry))
      .find((terms): terms is Terms => !(terms instanceof Refusal) && expiryDayOf(terms, timetable) === date);
  }

  private recordMove(change: DataOf<'schedule.changed'>, now: Instant): string | Refusal {
    const product = productOf(change.product, this.rulebook);
    if (product instanceof Refusal) return product;
    const timetable = this.timetableOf(change.product);
    const expiring = this.expiringOn(change);
    const calendar = tradingCalendar(this.rulebook.calendar, timetable);
    if (!expiring && !(product.style === 'american' && isBusinessDay(change.date, calendar))) {
      return new Refusal('not-expiry-day', `${change.product} has no cutoff on ${change.date} to move`);
    }
    const moves = moveDeadlines(change, now, expiring ?? product, timetable);
    if (moves instanceof Refusal) return moves;
    this.books.moves.set(change.product, moves);
    return productRoute(change.product);
  }
}

function unknownReferent({ input }: Fact): Refusal {
  const reference = referenceOf(input);
  const [code, noun] =
    reference?.type === 'correction.requested'
      ? (['unknown-correction', 'correction'] as const)
      : (['unknown-trade', 'trade'] as const);
  return new Refusal(code, `no ${noun} "${reference?.id ?? ''}" has been taken in`);
}

function newSubject(terms: Terms, timetable: Timetable, drawKey: string, openedAt: Instant): Subject {
  const expiryDay = expiryDayOf(terms, timetable);
  return new Subject({
    terms,
    drawVersion: DRAW_VERSION,
    drawKey,
    timetable,
    expiryDay,
    nights: [newNight(expiryDay, terms, timetable)],
    finishedDays: [],
    imbalance: {},
    openedAt,
    lastInputAt: 0,
    clock: openedAt,
    sequence: 0,
    chain: '',
    digest: '',
  });
}
