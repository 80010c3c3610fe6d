import { type EventData, type ExpiryEvent, values } from '#libs/contracts';
import { type BookCheck, holdingKey, Standing, type StatedBook, statementLine } from '#libs/proof';
import { formatPrice, isInTheMoney, seriesName, seriesOf, underlyingPrice } from '#libs/rules';
import { Days } from './days';
import { LineStore, unpackLines } from './line-store';
import { outlookOf } from './outlook';
import { Quotes } from './quotes';
import { Valuation } from './valuation';
import type { Bar, CorrectionView, HoldView, Outlook, ResultLine, SubjectView } from './views';

type Exercise = EventData<'exercise.determined'>;
type Request = EventData<'correction.pending'>;

/** All that the page shows of one subject. */
export class SubjectBoard {
  readonly days = new Days();
  /** By code. */
  readonly holds = new Map<string, HoldView>();
  readonly standing: Standing;
  readonly quotes: Quotes;
  /** It looks at every position, so it is kept until the next event. */
  private outlook: Outlook | undefined;
  private readonly final: LineStore;
  private readonly premium: LineStore;
  /** By day, until the final results replace them, with the index of each position's line. */
  private readonly preliminary = new Map<string, { lines: LineStore; indexes: Map<string, number> }>();
  private readonly corrections = new Map<string, { request: Request; view: CorrectionView }>();
  private results:
    | (Omit<NonNullable<SubjectView['results']>, 'bars'> & { bars: Map<string, Omit<Bar, 'contrary'>> })
    | undefined;
  private totals: (EventData<'exercise-day.completed'> & { drawKey?: string }) | undefined;

  constructor(
    readonly name: string,
    readonly opened: EventData<'expiry.opened'>,
    /** The verifier's, so that a large book is held once. */
    private readonly positions: Pick<BookCheck, 'book'>,
  ) {
    this.standing = new Standing(opened);
    this.quotes = new Quotes(opened.underlying);
    this.final = new LineStore(name);
    this.premium = new LineStore(name);
  }

  /** While it is open, if it states its positions. */
  get book(): StatedBook | undefined {
    return this.positions.book;
  }

  take(event: ExpiryEvent): void {
    const { type, time, data } = event;
    this.outlook = undefined;
    if (type === 'correction.pending') {
      const { input: id, member, account, action, quantity, reason } = data;
      const view = {
        id,
        subject: this.name,
        time,
        member,
        account,
        series: seriesName(data),
        action,
        quantity,
        reason,
      };
      this.corrections.set(id, { request: data, view: { ...view, status: 'pending' } });
    }
    if (type === 'correction.accepted' || type === 'correction.declined')
      this.decide(data.input, type === 'correction.accepted' ? 'accepted' : 'declined', data.by);
    if (type === 'correction.lapsed') this.decide(data.input, 'lapsed');
    if (type === 'alert.raised' && values.holdCode.safeParse(data.code).success) {
      const { product, expiry } = this.opened;
      this.holds.set(data.code, {
        product,
        expiry,
        code: data.code,
        time,
        message: data.message,
        dollars: data.dollars,
      });
    }
    if (type === 'hold.ended') this.holds.delete(data.code);
    if (type === 'expiry.completed') this.holds.clear();
    this.standing.take(event);
    this.quotes.take(event);
    this.days.take(event);
    if (type === 'settlement.accepted') this.reprice(data.date);

    let line: ResultLine | undefined = statementLine(event);
    if (type === 'exercise.determined' || type === 'exercise.restated') line = this.takeExercise(data, line);
    if (line) (line.kind === 'premium' ? this.premium : this.final).add(line);
    if (type === 'expiry.postponed') this.preliminary.delete(data.from);
    if (type === 'exercise-day.completed' || type === 'expiry.completed') {
      this.totals = data;
      this.preliminary.delete(data.date);
    }
  }

  /** Tonight's results before the premium of earlier days. */
  *lines(): Generator<ResultLine> {
    for (const { lines, indexes } of this.preliminary.values())
      for (const index of indexes.values()) yield lines.at(index);
    yield* unpackLines(this.final);
    yield* unpackLines(this.premium);
  }

  /** In the same order, but with no day's final results until all of them are in. */
  *linesOf(member: string): Generator<ResultLine> {
    for (const { lines, indexes } of this.preliminary.values()) {
      const latest = new Map<string, ResultLine>();
      for (const index of lines.indexesOf(member)) {
        const line = lines.at(index);
        const key = holdingKey({ right: '', strike: '', ...line });
        if (indexes.has(key)) latest.set(key, line);
      }
      yield* latest.values();
    }
    for (const store of [this.final, this.premium]) {
      for (const index of store.indexesOf(member)) {
        const line = store.at(index);
        if (store === this.premium || this.days.on(line.date)?.phase === 'final') yield line;
      }
    }
  }

  correctionViews(): CorrectionView[] {
    return [...this.corrections.values()].map(({ request, view }) =>
      view.status === 'pending' ? { ...view, effect: this.effectOf(request) } : view,
    );
  }

  view(drawsRepeated: number): SubjectView {
    const { results, totals, opened, book } = this;
    const inHand = this.days.current?.date ?? '';
    const date = results?.date ?? inHand;
    if (book && results?.date !== inHand) this.outlook ??= outlookOf(this, book, inHand);
    const prices = this.standing.settlementsOn(date) ?? [];
    return {
      name: this.name,
      outlook: this.outlook,
      results: results && { ...results, bars: this.barsOf(results) },
      settlements: prices.map((price, index) => ({
        future: opened.underlying[index]?.future ?? '',
        price: price.toFixed(),
      })),
      totals:
        totals?.date === date
          ? { assigned: totals.assigned, legs: totals.legs, variation: totals.variation }
          : undefined,
      corrections: this.correctionViews().filter(({ status }) => status !== 'pending'),
      draw: { commitment: opened.drawCommitment, key: totals?.drawKey, repeated: drawsRepeated },
    };
  }

  private decide(id: string, status: CorrectionView['status'], by?: string): void {
    const known = this.corrections.get(id);
    if (known) known.view = { ...known.view, status, by, effect: this.effectOf(known.request) };
  }

  private effectOf(request: Request): CorrectionView['effect'] {
    const settlements = this.standing.settlementsOn(request.date);
    if (!settlements) return undefined;
    const { long, date } = request;
    const worth = new Valuation(request, settlements, this.opened);
    const without = this.standing.decide(request, long, worth.by, date).exercised;
    const instruction = { ...request, basis: 'correction' } as const;
    const corrected = this.standing.decide(request, long, worth.by, date, { instruction }).exercised;
    return { without, with: corrected, dollars: worth.dollars(corrected - without) };
  }

  /** A revised price moves the money on the chart, whether or not it changes a result. */
  private reprice(date: string): void {
    const [{ results }, settlements] = [this, this.standing.settlementsOn(date)];
    if (results?.date !== date || !settlements) return;
    const price = underlyingPrice(settlements);
    results.underlyingPrice = formatPrice(price);
    for (const bar of results.bars.values()) bar.inTheMoney = isInTheMoney(seriesOf(bar), price);
  }

  private takeExercise(data: Exercise, final: ResultLine | undefined): ResultLine | undefined {
    const { date, right, strike, member, account, long, exercised } = data;
    const stated = this.preliminary.get(date) ?? {
      lines: new LineStore(this.name),
      indexes: new Map<string, number>(),
    };
    this.preliminary.set(date, stated);
    const key = holdingKey(data);
    const index = stated.indexes.get(key);
    const before = index === undefined ? undefined : stated.lines.at(index);
    this.addToChart(data, final ? undefined : before);

    const first = before?.preliminary ?? before?.quantity;
    const changed = first === undefined || first === exercised ? {} : { preliminary: first };
    if (final) {
      stated.indexes.delete(key);
      return { ...final, ...changed };
    }
    const line = {
      date,
      subject: this.name,
      member,
      account,
      right,
      strike,
      position: long,
      quantity: exercised,
    };
    stated.indexes.set(key, stated.lines.add({ ...line, kind: 'preliminary', ...changed }));
    return undefined;
  }

  /** `before` is the result that this one restates. */
  private addToChart(data: Exercise, before: ResultLine | undefined): void {
    const { date, stage, right, strike, long, exercised, inTheMoney } = data;
    if (this.results?.date !== date || this.results.stage !== stage) {
      // The chart has moved on from the day that is restated.
      if (before) return;
      this.results = { date, stage, underlyingPrice: data.underlyingPrice, bars: new Map() };
    }
    const bar = this.results.bars.get(seriesName(data)) ?? {
      right,
      strike,
      long: 0,
      exercised: 0,
      inTheMoney,
    };
    this.results.bars.set(seriesName(data), bar);
    bar.long += long - (before?.position ?? 0);
    bar.exercised += exercised - (before?.quantity ?? 0);
  }

  private barsOf({ date, bars }: NonNullable<SubjectBoard['results']>): Bar[] {
    const abandoned = ({ long, exercised }: Omit<Bar, 'contrary'>) =>
      date === this.standing.expiryDay ? long - exercised : 0;
    return [...bars.values()]
      .filter(({ long }) => long > 0)
      .map((bar) => ({ ...bar, contrary: bar.inTheMoney ? abandoned(bar) : bar.exercised }));
  }
}
