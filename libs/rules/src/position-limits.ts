import { type Calendar, previousBusinessDay } from './calendar';
import { decimal, type Price, ZERO } from './price';
import type { Right } from './series';
import type { PositionLimits } from './tables/position-limits';
import { type Day, type Month, monthOf } from './time';

/** One account in one futures month, net: positive is long. */
export interface MonthPosition {
  readonly month: Month;
  readonly futures: number;
  /** Its options, in futures by delta. */
  readonly options: Price;
}

export interface Breach {
  readonly limit: keyof PositionLimits;
  readonly month?: Month;
  readonly position: Price;
}

/** Publishers differ on the sign of a put's delta, so the right decides it. */
export function futuresEquivalent(net: number, right: Right, delta: string): Price {
  return decimal(delta)
    .abs()
    .times(right === 'call' ? net : -net);
}

/** Our reading: a month is spot from the close two business days before its delivery month begins. */
function isSpotMonth(month: Month, closeOf: Day, calendar: Calendar): boolean {
  return closeOf >= previousBusinessDay(previousBusinessDay(`${month}-01`, calendar), calendar);
}

/**
 * 10N01.F for one account in one future, at a day's close. The spot month limits futures alone; the other
 * two limits count options as well. A month that has been delivered no longer counts.
 */
export function breachesOf(
  positions: readonly MonthPosition[],
  limits: PositionLimits,
  date: Day,
  calendar: Calendar,
): Breach[] {
  const live = positions.filter(({ month }) => month >= monthOf(date));
  const measured = live.map(({ month, futures, options }): Breach =>
    isSpotMonth(month, date, calendar)
      ? { limit: 'spotMonth', month, position: decimal(futures) }
      : { limit: 'singleMonth', month, position: options.plus(futures) },
  );
  const combined = live.reduce((sum, { futures, options }) => sum.plus(options).plus(futures), ZERO);
  measured.push({ limit: 'allMonths', position: combined });
  return measured.filter(({ limit, position }) => position.abs().gt(limits[limit]));
}
