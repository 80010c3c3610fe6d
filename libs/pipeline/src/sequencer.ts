import { deadLetters, originOf } from '#libs/contracts';
import { comparePlaces, type DrawKeys, endOf, Market, type Place } from '#libs/lifecycle';
import { dayOf, endOfDay, formatInstant, type Instant, type Refusal } from '#libs/rules';
import {
  type Database,
  dissolveBlocks,
  dueSubjects,
  firstActivity,
  followIndexes,
  hasFirstSettings,
  insertDeadLetters,
  insertFacts,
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
  saveVerdicts,
  type Span,
  takeExposures,
  type Tx,
  type UnroutedFact,
  type Verdict,
} from '#libs/store';

const OWNER = 'market';

export interface SequencerOptions {
  readonly drawKeyOf: DrawKeys;
  readonly spanSize: number;
  /** A subject that cannot be processed is not waited for. */
  readonly isFaulty: (subject: string) => boolean;
}

interface Progress extends Place {
  readonly dayEndsAt: Instant | null;
}

/**
 * The one step that sees all inputs in order. It drops repeats, opens subjects, and routes the few facts
 * that do not name theirs. It passes over a block of trades without reading it.
 */
export class Sequencer {
  private known: { market: Market; version: number } | undefined;

  constructor(
    private readonly database: Database,
    private readonly options: SequencerOptions,
  ) {}

  /** Sequences one span or closes one day, and says whether there is more to do at once. */
  async step(): Promise<boolean> {
    // Until the commit, the copy in memory may be ahead of the database.
    const known = this.known ?? { market: new Market(this.options.drawKeyOf), version: 0 };
    this.known = undefined;
    const more = await this.database.transaction(async (tx) => {
      const row = await lockMarket(tx);
      if (!row || (row.version === 0 && !(await hasFirstSettings(tx)))) return false;
      await followIndexes(tx);
      if (row.version !== known.version) await loadBooks(tx, OWNER, known.market.books, known.version);
      known.version = row.version;

      const { watermark } = await readClock(tx);
      const progress = await this.proceed(tx, known.market, row, watermark);
      if (!progress) return false;
      if (await saveBooks(tx, OWNER, known.market.books, row.version + 1)) known.version++;
      await saveMarket(tx, { ...progress, version: known.version });
      return comparePlaces(progress, endOf(watermark)) < 0 || progress.dayEndsAt === watermark;
    });
    this.known = known;
    return more;
  }

  /** Goes as far as the watermark, but stops at the end of each day on which anything happened. */
  private async proceed(
    tx: Tx,
    market: Market,
    from: Progress,
    watermark: Instant,
  ): Promise<Progress | undefined> {
    if (from.dayEndsAt !== null && comparePlaces(from, endOf(from.dayEndsAt)) >= 0) {
      return this.closeDay(tx, market, from.dayEndsAt);
    }
    if (comparePlaces(from, endOf(watermark)) >= 0) return undefined;
    const active = from.dayEndsAt ?? (await firstActivity(tx, { after: from, through: endOf(watermark) }));
    if (active === null) return { ...endOf(watermark), dayEndsAt: null };

    const dayEndsAt = endOfDay(dayOf(active));
    const span = await nextSpan(tx, from, Math.min(watermark, dayEndsAt), this.options.spanSize);
    await this.sequence(tx, market, span);
    return { ...span.through, dayEndsAt };
  }

  /** Position limits span subjects, so they are checked once every subject has reached midnight. */
  private async closeDay(tx: Tx, market: Market, end: Instant): Promise<Progress | undefined> {
    if (!(await dueSubjects(tx, endOf(end))).every(this.options.isFaulty)) return undefined;
    const notices = market.limits
      .closeDay(dayOf(end), await takeExposures(tx, end))
      .map(({ route, data }, index) => ({
        ...endOf(end),
        position: index + 1,
        route,
        input: { id: `${end}/${index}`, type: 'limit.breached', data } as const,
      }));
    await insertFacts(tx, notices);
    return { ...endOf(end), position: notices.length, dayEndsAt: null };
  }

  private async sequence(tx: Tx, market: Market, span: Span): Promise<void> {
    await dissolveBlocks(tx, span);
    await resolveRepeats(tx, span);
    const verdicts: Verdict[] = [];
    const unheard: [UnroutedFact, Refusal][] = [];
    for (const fact of await readUnrouted(tx, span)) {
      const { route, refusal, listings = [] } = market.admit(fact);
      if (route !== fact.route || refusal !== fact.refusal || listings.length > 0) {
        const { at, lane, position } = fact;
        verdicts.push({
          at,
          lane,
          position,
          route,
          refusal,
          listings: listings.length > 0 ? listings : undefined,
        });
      }
      if (route === undefined && refusal) unheard.push([fact, refusal]);
    }
    await saveVerdicts(tx, verdicts);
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
