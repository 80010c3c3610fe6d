import { z } from 'zod';
import { schemas } from '#libs/contracts';
import { Refusal, type Rulebook, subjectOf, type Terms, termsOf } from '#libs/rules';
import { Book } from '../book';
import {
  storedMoves,
  storedPreliminary,
  storedSettlement,
  storedTerms,
  storedThreshold,
  type Timetable,
} from '../stored';

/** What the market knows that holds for more than one subject. */
export class Reference {
  readonly books = {
    settings: new Book(
      z.object({ secretId: z.string(), rulebook: schemas.rulebook, readerVersion: z.int().optional() }),
    ),
    terms: new Book(storedTerms),
    settlements: new Book(storedSettlement),
    /** Each contract's latest. */
    preliminaryPrices: new Book(storedPreliminary),
    /** Every one that was set, by its number. A subject that opens after its cutoff needs an earlier one. */
    thresholds: new Book(storedThreshold.extend({ product: z.string(), number: z.int() })),
    moves: new Book(storedMoves),
    closures: new Book(z.string()),
  };

  get settings(): { secretId: string; rulebook: Rulebook; readerVersion?: number } {
    const settings = this.books.settings.get('in force');
    if (!settings) throw new RangeError('settings must be adopted before any input is taken');
    return settings;
  }

  get rulebook(): Rulebook {
    return this.settings.rulebook;
  }

  adopt({ secretId, rulebook, readerVersion }: Reference['settings']): void {
    this.books.settings.set('in force', { secretId, rulebook, readerVersion });
  }

  /** An open subject keeps its terms, whatever the rulebook has said since (10N01.J). */
  termsFor(product: string, expiry: string): Terms | Refusal {
    return this.books.terms.get(subjectOf({ product, expiry })) ?? termsOf(product, expiry, this.rulebook);
  }

  /** By expiry, then product. */
  subjects(): Terms[] {
    const order = ({ product, lastTradingDay, expiry }: Terms) => `${lastTradingDay} ${product} ${expiry}`;
    return this.books.terms.values().sort((a, b) => (order(a) < order(b) ? -1 : 1));
  }

  /** Without a product, only the closures. */
  timetableOf(product = ''): Timetable {
    return { closures: this.books.closures.values().sort(), moves: this.books.moves.get(product) ?? {} };
  }
}
