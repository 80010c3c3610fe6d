import type { EventData } from '#libs/contracts';
import { type Day, Holdings, seriesName, type WrittenSeries } from '#libs/rules';
import { LineStore } from './line-store';
import type { ResultLine } from './lines';

type Exercise = EventData<'exercise.determined'>;

export interface SeriesSum extends WrittenSeries {
  long: number;
  exercised: number;
  /** Known once it is assigned. */
  short: number;
}

/** What one day of a subject has come to so far. */
export class DayResults {
  stage: Exercise['stage'] | undefined;
  /** Of that stage, in the order of their first results. */
  readonly series = new Map<string, SeriesSum>();
  completion: (EventData<'exercise-day.completed'> & { time: string; drawKey?: string }) | undefined;
  /** Each position's latest, until the day is over. */
  private preliminary: { lines: LineStore; indexes: Holdings<number> } | undefined;

  constructor(
    private readonly subject: string,
    readonly date: Day,
  ) {}

  /** Gives what the position's first preliminary result exercised, where this one differs. */
  takeExercise(data: Exercise): number | undefined {
    const { stage, right, strike, member, account, long, exercised, basis, input } = data;
    if (stage !== this.stage) this.series.clear();
    this.stage = stage;
    const { lines, indexes } = (this.preliminary ??= {
      lines: new LineStore(this.subject),
      indexes: new Holdings(),
    });
    const index = indexes.get(data);
    const before = index === undefined ? undefined : lines.at(index);
    const first = before?.preliminary ?? before?.quantity;
    const preliminary = first === exercised ? undefined : first;

    const [sum, replaced] = [this.sumOf(data), stage === 'final' ? undefined : before];
    sum.long += long - (replaced?.position ?? 0);
    sum.exercised += exercised - (replaced?.quantity ?? 0);
    if (stage === 'final') return preliminary;
    const { subject, date } = this;
    // prettier-ignore
    const line = { subject, date, member, account, right, strike, position: long, quantity: exercised, preliminary, basis, input };
    indexes.set(data, lines.put({ ...line, kind: 'preliminary' }, index));
    return preliminary;
  }

  takeAssignment(data: EventData<'assignment.determined'>): void {
    this.sumOf(data).short += data.short;
  }

  complete(completion: NonNullable<DayResults['completion']>): void {
    if (this.stage === 'preliminary') this.series.clear();
    [this.completion, this.stage, this.preliminary] = [completion, this.stage && 'final', undefined];
  }

  /** None once the final results have begun. */
  preliminaryLines(member?: string): Iterable<ResultLine> {
    return (this.stage === 'preliminary' && this.preliminary?.lines.of(member)) || [];
  }

  private sumOf({ right, strike }: WrittenSeries): SeriesSum {
    const name = seriesName({ right, strike });
    const sum = this.series.get(name) ?? { right, strike, long: 0, exercised: 0, short: 0 };
    this.series.set(name, sum);
    return sum;
  }
}
