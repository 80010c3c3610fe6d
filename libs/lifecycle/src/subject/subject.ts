import type { EventData, EventType } from '#libs/contracts';
import { drawCommitment, type Instant, type Refusal, subjectOf, type Terms } from '#libs/rules';
import { Book } from '../book';
import type { Exposure } from '../notices';
import { InvariantViolation } from './audit';
import { Journal, type SealedEvent } from './journal';
import { Positions } from './positions';
import type { WatchedResult } from './restatements';
import {
  storedAmendment,
  storedConversion,
  storedEarlier,
  storedHold,
  storedMember,
  storedRelease,
  storedVouchedStrike,
  writeMember,
  storedCorrection,
  storedInstruction,
  storedOptionSettlements,
  storedPremiums,
  storedSettlement,
  storedStrike,
  storedThreshold,
  type SubjectState,
  writePremiums,
} from '../stored';

/** Events are made one at a time, as they are written, so a large night never holds them all. */
export type Events = Generator<SealedEvent, void>;

/** What applying an input gives: its events, or the reason why it has none. */
export type Outcome = Iterable<SealedEvent> | Refusal;

/** Gives the key of a subject that opens while that secret is in force. */
export type DrawKeys = (subject: string, secretId: string) => string;

/** All that is known of one product and expiry. The rules that change it stand in the files beside this. */
export class Subject {
  readonly name: string;
  readonly positions = new Positions();
  readonly books = {
    settlements: new Book(storedSettlement),
    instructions: new Book(storedInstruction),
    thresholds: new Book(storedThreshold),
    corrections: new Book(storedCorrection),
    amendments: new Book(storedAmendment),
    premiums: new Book(storedPremiums, writePremiums),
    nextPremiums: new Book(storedPremiums, writePremiums),
    optionSettlements: new Book(storedOptionSettlements),
    strikes: new Book(storedStrike),
    vouchedStrikes: new Book(storedVouchedStrike),
    earlier: new Book(storedEarlier),
    conversions: new Book(storedConversion),
    register: new Book(storedMember, writeMember),
    holds: new Book(storedHold),
    releases: new Book(storedRelease),
  };
  /** For the market, and not yet saved. */
  readonly exposures: Exposure[] = [];
  /** Empty between one input or deadline and the next. */
  readonly watched = new Map<string, WatchedResult>();
  readonly journal: Journal;
  private key: string | undefined;

  constructor(
    readonly state: SubjectState,
    private readonly drawKeyOf: DrawKeys,
  ) {
    this.name = subjectOf(state.terms);
    this.journal = new Journal(this.name, state);
  }

  get terms(): Terms {
    return this.state.terms;
  }

  get now(): Instant {
    return this.state.clock;
  }

  get drawKey(): string {
    const { draw, drawKey } = this.state;
    this.key ??= drawKey ?? (draw && this.drawKeyOf(this.name, draw.secretId));
    if (this.key === undefined || (draw && drawCommitment(this.key) !== draw.commitment))
      throw new InvariantViolation(`${this.name}: the draw key is not the one committed to`);
    return this.key;
  }

  get isClosed(): boolean {
    return this.state.nights.length === 0;
  }

  emit<Type extends EventType>(type: Type, data: EventData<Type>): SealedEvent {
    return this.journal.event(type, data);
  }
}
