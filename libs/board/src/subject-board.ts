import type { EventData, ExpiryEvent } from '#libs/contracts';
import { holdingKey, Standing, statementLine } from '#libs/proof';
import {
  decimal,
  exercisedQuantity,
  isInTheMoney,
  legsOf,
  seriesName,
  underlyingPrice,
  ZERO,
} from '#libs/rules';
import { Days } from './days';
import { LineStore, unpackLines } from './line-store';
import type { Bar, CorrectionView, ResultLine, SubjectView } from './views';

type Exercise = EventData<'exercise.determined'>;
type Request = EventData<'correction.pending'>;

/** All that the page shows of one subject. */
export class SubjectBoard {
  readonly days = new Days();
  private readonly standing: Standing;
  private readonly final: LineStore;
  private readonly premium: LineStore;
  /** By day, until the final results replace them, with the index of each position's line. */
  private readonly preliminary = new Map<string, { lines: LineStore; indexes: Map<string, number> }>();
  private readonly corrections = new Map<string, { request: Request; view: CorrectionView }>();
  private results:
    (Omit<NonNullable<SubjectView['results']>, 'bars'> & { bars: Map<string, Bar> }) | undefined;
  private totals: (EventData<'exercise-day.completed'> & { drawKey?: string }) | undefined;

  constructor(
    readonly name: string,
    readonly opened: EventData<'expiry.opened'>,
  ) {
    this.standing = new Standing(opened);
    this.final = new LineStore(name);
    this.premium = new LineStore(name);
  }

  take(event: ExpiryEvent): void {
    const { type, time, data } = event;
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
    this.standing.take(event);
    this.days.take(event);

    let line: ResultLine | undefined = statementLine(event);
    if (type === 'exercise.determined') line = this.takeExercise(data, line);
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

  correctionViews(): CorrectionView[] {
    return [...this.corrections.values()].map(({ request, view }) =>
      view.status === 'pending' ? { ...view, effect: this.effectOf(request) } : view,
    );
  }

  view(drawsRepeated: number): SubjectView {
    const { results, totals, opened } = this;
    const date = results?.date ?? this.days.current?.date ?? '';
    const prices = this.standing.settlementsOn(date) ?? [];
    return {
      name: this.name,
      results: results && { ...results, bars: [...results.bars.values()] },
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
    const series = { right: request.right, strike: decimal(request.strike) };
    const automatic =
      request.date === this.standing.expiryDay && isInTheMoney(series, underlyingPrice(settlements));
    const without = exercisedQuantity(
      request.long,
      automatic,
      this.standing.instructionFor(request, request.date),
    );
    const corrected = exercisedQuantity(request.long, automatic, request);
    const each = legsOf(series, 'exercise', settlements, this.opened).reduce(
      (sum, { variation }) => sum.plus(variation),
      ZERO,
    );
    return { without, with: corrected, dollars: each.times(corrected - without).toFixed(2) };
  }

  private takeExercise(data: Exercise, final: ResultLine | undefined): ResultLine | undefined {
    const { date, stage, right, strike, member, account, long, exercised, inTheMoney } = data;
    if (this.results?.date !== date || this.results.stage !== stage) {
      this.results = { date, stage, underlyingPrice: data.underlyingPrice, bars: new Map() };
    }
    const bar = this.results.bars.get(seriesName(data)) ?? {
      right,
      strike,
      long: 0,
      exercised: 0,
      inTheMoney,
      contrary: 0,
    };
    this.results.bars.set(seriesName(data), bar);
    bar.long += long;
    bar.exercised += exercised;
    bar.contrary += inTheMoney ? (date === this.standing.expiryDay ? long - exercised : 0) : exercised;

    const earlier = this.preliminary.get(date) ?? {
      lines: new LineStore(this.name),
      indexes: new Map<string, number>(),
    };
    this.preliminary.set(date, earlier);
    const key = holdingKey(data);
    if (!final) {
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
      earlier.indexes.set(key, earlier.lines.add({ ...line, kind: 'preliminary' }));
      return undefined;
    }
    const index = earlier.indexes.get(key);
    const preliminary = index === undefined ? undefined : earlier.lines.at(index).quantity;
    earlier.indexes.delete(key);
    return preliminary === undefined || preliminary === exercised ? final : { ...final, preliminary };
  }
}
