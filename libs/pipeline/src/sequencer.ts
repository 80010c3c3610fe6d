import { deadLetters, originOf } from '#libs/contracts';
import { comparePlaces, endOf, Market } from '#libs/lifecycle';
import { formatInstant, type Refusal, type Rulebook } from '#libs/rules';
import {
  type Database,
  followIndexes,
  insertDeadLetters,
  insertSubject,
  loadBooks,
  lockMarket,
  nextSpan,
  readClock,
  readSources,
  readUnrouted,
  resolveRepeats,
  saveBooks,
  saveMarket,
  saveRoutings,
  type Span,
  type Tx,
  type UnroutedFact,
  type Verdict,
} from '#libs/store';

const OWNER = 'market';

/**
 * The one step that sees all inputs in order. It drops repeats, opens subjects, and routes the few facts
 * that do not name theirs. A trade costs it one index probe and never leaves the database.
 */
export class Sequencer {
  private known: { market: Market; version: number } | undefined;

  constructor(
    private readonly database: Database,
    private readonly rulebook: Rulebook,
    private readonly secret: string,
    private readonly spanSize: number,
  ) {}

  /** Sequences one span, and says whether more is waiting. */
  async step(): Promise<boolean> {
    // Until the commit, the copy in memory may be ahead of the database.
    const known = this.known ?? { market: new Market(this.rulebook, this.secret), version: 0 };
    this.known = undefined;
    const more = await this.database.transaction(async (tx) => {
      const row = await lockMarket(tx);
      const { watermark } = await readClock(tx);
      if (!row || comparePlaces(row, endOf(watermark)) >= 0) return false;

      await followIndexes(tx);
      if (row.version !== known.version) await loadBooks(tx, OWNER, known.market.books, known.version);
      const span = await nextSpan(tx, row, watermark, this.spanSize);
      await this.sequence(tx, known.market, span);
      const changed = await saveBooks(tx, OWNER, known.market.books, row.version + 1);
      known.version = changed ? row.version + 1 : row.version;
      await saveMarket(tx, { ...span.through, version: known.version });
      return comparePlaces(span.through, endOf(watermark)) < 0;
    });
    this.known = known;
    return more;
  }

  private async sequence(tx: Tx, market: Market, span: Span): Promise<void> {
    await resolveRepeats(tx, span);
    const verdicts: Verdict[] = [];
    const unheard: [UnroutedFact, Refusal][] = [];
    for (const fact of await readUnrouted(tx, span)) {
      const { route, refusal } = market.admit(fact);
      if (route !== fact.route || refusal !== fact.refusal) verdicts.push({ ...fact, route, refusal });
      if (route === undefined && refusal) unheard.push([fact, refusal]);
    }
    await saveRoutings(tx, verdicts);
    for (const opening of market.takeOpenings()) await insertSubject(tx, opening);
    if (unheard.length > 0) await this.bury(tx, unheard);
  }

  private async bury(tx: Tx, unheard: [UnroutedFact, Refusal][]): Promise<void> {
    const sources = await readSources(tx);
    const letters = unheard.flatMap(([{ at, lane, position, input, stampedAt, bytes }, refusal]) => {
      const source = sources.get(lane)?.source;
      if (!source) throw new RangeError(`no source is stored for lane ${lane}`);
      const receivedAt = stampedAt ?? at;
      // Intake keeps no bytes of an input that names a listed subject, so that one is written out again.
      const record = bytes ?? Buffer.from(JSON.stringify({ ...input, time: formatInstant(receivedAt) }));
      return deadLetters({ refusal, id: input.id, receivedAt }, originOf(source, position), record);
    });
    await insertDeadLetters(tx, letters);
  }
}
