import type { EventData } from '#libs/contracts';
import { counted, grouped, legLabel } from '#libs/figures';
import { accountName, type DayResults, type Fold } from '#libs/fold';
import {
  decimal,
  formatPrice,
  inTheMoneyBy,
  type Price,
  seriesName,
  seriesOf,
  underlyingPrice,
  wholePrices,
} from '#libs/rules';
import { Section } from './section';

type Totals = EventData<'exercise-day.completed'>;

function describeSettlements(settlements: Totals['settlements']): string {
  const prices = settlements.map(({ future, month, price }) => `${future} ${month} at ${price}`).join(', ');
  const [first, second] = settlements;
  return first && second
    ? `${prices}: a spread of ${formatPrice(decimal(first.price).minus(second.price))}`
    : prices;
}

/** The results of one subject on one day. */
export class DaySummary {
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

  addAssignment(data: EventData<'assignment.determined'>): void {
    if (data.assigned === 0) return;
    this.assignments.add(() => [
      seriesName(data),
      accountName(data),
      grouped(data.short),
      grouped(data.assigned),
    ]);
  }

  addLeg(leg: EventData<'futures-leg.created'>, { opened }: Fold): void {
    const { origin, side, quantity, price, variation } = leg;
    this.legs.add(() => [
      seriesName(leg),
      accountName(leg),
      origin,
      side,
      grouped(quantity),
      legLabel(leg, opened.underlying),
      price,
      grouped(variation),
    ]);
  }

  lines(fold: Fold, day: DayResults): string[] {
    const { date, completion } = day;
    const settlements = fold.settlementsOf(date);
    const prices = wholePrices(settlements.map(({ price }) => price));
    return [
      ...(settlements.length > 0 ? ['', `Settled on ${date}: ${describeSettlements(settlements)}.`] : []),
      ...(prices ? exercisesOf(day, underlyingPrice(prices)).lines() : []),
      ...this.assignments.lines(),
      ...this.legs.lines(),
      ...(completion ? ['', describeTotals(completion)] : []),
    ];
  }
}

/** Where there are too many series to show, those with exercises come first. */
function exercisesOf({ stage, series }: DayResults, price: Price): Section {
  const section = new Section(`Exercise (${stage})`, ['Series', 'Money', '>Long', '>Exercised']);
  for (const sum of [...series.values()].sort((a, b) => Number(b.exercised > 0) - Number(a.exercised > 0))) {
    const by = inTheMoneyBy(seriesOf(sum), price);
    const money = by.isZero() ? 'at' : by.gt(0) ? 'in' : 'out';
    section.add(() => [seriesName(sum), money, grouped(sum.long), grouped(sum.exercised)]);
  }
  return section;
}

function describeTotals({ date, exercised, assigned, legs, variation }: Totals): string {
  const counts = `${grouped(exercised)} exercised, ${grouped(assigned)} assigned, ${counted(legs, 'leg')}`;
  return `Final for ${date}: ${counts}; $${grouped(variation)} of variation collected and as much paid.`;
}
