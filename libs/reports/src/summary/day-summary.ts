import type { EventData } from '#libs/contracts';
import { counted, grouped } from '#libs/figures';
import { StatedResults } from '#libs/proof';
import { decimal, formatPrice, seriesName } from '#libs/rules';
import { accountName } from '../names';
import { Section } from './section';

type Totals = EventData<'exercise-day.completed'>;
type Exercise = EventData<'exercise.determined'>;

function describeSettlements(settlements: Totals['settlements']): string {
  const prices = settlements.map(({ future, month, price }) => `${future} ${month} at ${price}`).join(', ');
  const [first, second] = settlements;
  return first && second
    ? `${prices}: a spread of ${formatPrice(decimal(first.price).minus(second.price))}`
    : prices;
}

/** The results of one subject on one day. */
export class DaySummary {
  settlements: Totals['settlements'] = [];
  totals: Totals | undefined;
  private readonly series = { preliminary: new Map<string, Exercise>(), final: new Map<string, Exercise>() };
  private stated: StatedResults | undefined;
  private readonly assignments = new Section('Assigned at random', [
    'Series',
    'Account',
    '>Short',
    '>Assigned',
  ]);
  private readonly legs = new Section('Futures legs', [
    'Series',
    'Account',
    'Origin',
    'Side',
    '>Quantity',
    'Future',
    '>Price',
    '>Variation $',
  ]);

  constructor(private readonly date: string) {}

  addExercise(exercise: Exercise): void {
    const sums = this.series[exercise.stage];
    const { long = 0, exercised = 0 } = sums.get(seriesName(exercise)) ?? {};
    this.stated = exercise.stage === 'final' ? undefined : (this.stated ?? new StatedResults());
    const restated = this.stated?.replace(exercise);
    sums.set(seriesName(exercise), {
      ...exercise,
      long: long + exercise.long - (restated?.long ?? 0),
      exercised: exercised + exercise.exercised - (restated?.exercised ?? 0),
    });
  }

  addAssignment(data: EventData<'assignment.determined'>): void {
    if (data.assigned === 0) return;
    this.assignments.add(() => [
      seriesName(data),
      accountName(data),
      grouped(data.short),
      grouped(data.assigned),
    ]);
  }

  addLeg(leg: EventData<'futures-leg.created'>): void {
    const { origin, side, quantity, future, price, variation } = leg;
    this.legs.add(() => [
      seriesName(leg),
      accountName(leg),
      origin,
      side,
      grouped(quantity),
      future,
      price,
      grouped(variation),
    ]);
  }

  lines(): string[] {
    const settlements = this.totals?.settlements ?? this.settlements;
    return [
      ...(settlements.length > 0
        ? ['', `Settled on ${this.date}: ${describeSettlements(settlements)}.`]
        : []),
      ...this.exercises().lines(),
      ...this.assignments.lines(),
      ...this.legs.lines(),
      ...(this.totals ? ['', describeTotals(this.totals)] : []),
    ];
  }

  /** Where there are too many series to show, those with exercises come first. */
  private exercises(): Section {
    const stage = this.totals ? 'final' : 'preliminary';
    const section = new Section(`Exercise (${stage})`, ['Series', 'Money', '>Long', '>Exercised']);
    const series = [...this.series[stage].values()];
    for (const sum of series.sort((a, b) => Number(b.exercised > 0) - Number(a.exercised > 0))) {
      const money = sum.inTheMoney ? 'in' : sum.underlyingPrice === sum.strike ? 'at' : 'out';
      section.add(() => [seriesName(sum), money, grouped(sum.long), grouped(sum.exercised)]);
    }
    return section;
  }
}

function describeTotals({ date, exercised, assigned, legs, variation }: Totals): string {
  const counts = `${grouped(exercised)} exercised, ${grouped(assigned)} assigned, ${counted(legs, 'leg')}`;
  return `Final for ${date}: ${counts}; $${grouped(variation)} of variation collected and as much paid.`;
}
