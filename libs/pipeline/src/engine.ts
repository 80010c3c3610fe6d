import { advance, type DrawKeys, isShared, type Place, type Subject, timeCompleteAt } from '#libs/lifecycle';
import {
  type Database,
  dueSubjects,
  followIndexes,
  insertEvents,
  type LoadedSubject,
  loadSubject,
  lockSubject,
  readMarket,
  readRouted,
  saveRefusals,
  saveSubject,
  type Span,
  type Tx,
  type Verdict,
} from '#libs/store';
import { Sequencer } from './sequencer';

export interface EngineOptions {
  readonly drawKeyOf: DrawKeys;
  /** How many facts are read at once. It changes speed and memory, never a result. */
  readonly pageSize?: number;
  readonly onProgress?: (facts: number) => void;
  /** Hears of a subject that could not be processed. The others go on, and it is tried again. */
  readonly onFault?: (subject: string, error: unknown) => void;
}

/** Positions are written once for this many pages, which is what makes a backlog cheap. */
const PAGES_PER_COMMIT = 100;
const SPANS_PER_STEP = 20;
const RETRY_MS = 5_000;

/** Load, decide without I/O, then write: a subject's state and its events commit together. */
export class Engine {
  private readonly sequencer: Sequencer;
  private readonly pageSize: number;
  private readonly inMemory = new Map<string, LoadedSubject>();
  private readonly retryAt = new Map<string, number>();

  constructor(
    private readonly database: Database,
    private readonly options: EngineOptions,
  ) {
    this.pageSize = options.pageSize ?? 2_000;
    this.sequencer = new Sequencer(database, {
      drawKeyOf: options.drawKeyOf,
      spanSize: options.pageSize ?? 10_000,
      isFaulty: (subject) => this.retryAt.has(subject),
    });
  }

  /** The subjects whose last turn failed. */
  get faulty(): string[] {
    return [...this.retryAt.keys()];
  }

  /** Gives each due subject one turn, and says whether there was anything to do. */
  async step(): Promise<boolean> {
    let worked = false;
    for (let page = 0; page < SPANS_PER_STEP && (await this.sequencer.step()); page++) worked = true;
    const due = await this.database.transaction(async (tx) => {
      await followIndexes(tx);
      return dueSubjects(tx, await readMarket(tx));
    });
    // Another replica may have got a faulty one through.
    for (const name of this.faulty) if (!due.includes(name)) this.retryAt.delete(name);
    for (const name of due) worked = (await this.tryTurn(name)) || worked;
    return worked;
  }

  async drain(): Promise<void> {
    while (await this.step());
  }

  private async tryTurn(name: string): Promise<boolean> {
    const { onFault } = this.options;
    if (performance.now() < (this.retryAt.get(name) ?? 0)) return false;
    try {
      const worked = await this.turn(name);
      if (worked) this.retryAt.delete(name);
      return worked;
    } catch (error) {
      if (!onFault) throw error;
      this.retryAt.set(name, performance.now() + RETRY_MS);
      onFault(name, error);
      return false;
    }
  }

  private async turn(name: string): Promise<boolean> {
    const saved = await this.database.transaction(async (tx) => {
      const row = await lockSubject(tx, name);
      if (!row) return undefined;
      // Until the commit, the copy in memory may be ahead of the database.
      const known = this.inMemory.get(name);
      this.inMemory.delete(name);

      await followIndexes(tx);
      const loaded = { subject: await loadSubject(tx, row, known), version: row.version + 1 };
      const applied = await this.apply(tx, loaded.subject, row.routes, {
        after: row,
        through: await readMarket(tx),
      });
      await saveSubject(tx, row, loaded, applied);
      return loaded;
    });
    if (saved && !saved.subject.isClosed) this.inMemory.set(name, saved);
    return saved !== undefined;
  }

  /** Returns the place up to which the span has been applied. */
  private async apply(tx: Tx, subject: Subject, routes: string[], { after, through }: Span): Promise<Place> {
    let applied = after;
    for (let page = 0; page < PAGES_PER_COMMIT && applied !== through; page++) {
      const facts = await readRouted(tx, routes, { after: applied, through }, this.pageSize);
      applied = facts[this.pageSize - 1] ?? through;
      const refused: Verdict[] = [];
      const events = advance(subject, facts, timeCompleteAt(applied), (fact, refusal) => {
        if (!isShared(fact.input)) refused.push({ ...fact, refusal });
      });
      await insertEvents(tx, subject.name, events);
      await saveRefusals(tx, refused);
      this.options.onProgress?.(facts.length);
    }
    return applied;
  }
}
