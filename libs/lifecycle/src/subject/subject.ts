import type { EventData, EventType } from '#libs/contracts';
import { type Instant, type Refusal, subjectOf, type Terms } from '#libs/rules';
import { Book } from '../book';
import type { Exposure } from '../notices';
import { Journal, type SealedEvent } from './journal';
import { Positions } from './positions';
import {
  storedAmendment,
  storedCorrection,
  storedInstruction,
  storedOptionSettlements,
  storedPremiums,
  storedSettlement,
  storedStrike,
  type SubjectState,
  writePremiums,
} from '../stored';

/** Events are made one at a time, as they are written, so a large night never holds them all. */
export type Events = Generator<SealedEvent, void>;

/** What applying an input gives: its events, or the reason why it has none. */
export type Outcome = Iterable<SealedEvent> | Refusal;

/** All that is known of one product and expiry. The rules that change it stand in the files beside this. */
export class Subject {
  readonly name: string;
  readonly positions = new Positions();
  readonly books = {
    settlements: new Book(storedSettlement),
    instructions: new Book(storedInstruction),
    corrections: new Book(storedCorrection),
    amendments: new Book(storedAmendment),
    premiums: new Book(storedPremiums, writePremiums),
    optionSettlements: new Book(storedOptionSettlements),
    strikes: new Book(storedStrike),
  };
  /** For the market, and not yet saved. */
  readonly exposures: Exposure[] = [];
  readonly journal: Journal;

  constructor(readonly state: SubjectState) {
    this.name = subjectOf(state.terms);
    this.journal = new Journal(this.name, state);
  }

  get terms(): Terms {
    return this.state.terms;
  }

  get now(): Instant {
    return this.state.clock;
  }

  get isClosed(): boolean {
    return this.state.nights.length === 0;
  }

  emit<Type extends EventType>(type: Type, data: EventData<Type>): SealedEvent {
    return this.journal.event(type, data);
  }
}
