import { grouped } from '#libs/figures';
import type { Fold } from '#libs/fold';
import { deadlinesOn, formatDeadlines, lacksOf, missingSettlements, nightOn } from '#libs/lifecycle';
import { type Day, dayOf, describeInstant, type Instant, MINUTE } from '#libs/rules';
import type { DayView, Readiness } from './views';

const SERIES_NAMED = 5;
/** Grain futures settle soon after 13:15, so with a cutoff at 18:00 a price is overdue from 15:00. */
const PRICES_DUE_MS = 180 * MINUTE;

/** Of a day that has a night, or had one. */
export function dayView({ mirror, days, uneven, hasBook }: Fold, date: Day): DayView {
  const night = nightOn(mirror, date);
  const lacks = night && night.phase !== 'open' ? lacksOf(mirror, night) : [];
  return {
    date,
    phase: night?.phase ?? 'final',
    ...formatDeadlines(night ?? deadlinesOn(date, mirror.terms, mirror.state.timetable)),
    completedAt: days.get(date)?.completion?.time,
    waitingFor: [...lacks, ...(night && !hasBook && uneven?.date === date ? [uneven] : [])].map(
      ({ message }) => message,
    ),
  };
}

/** The earliest that is not final, or else the expiry. */
export function dayInHand(fold: Fold): DayView {
  return dayView(fold, fold.mirror.state.nights[0]?.date ?? fold.expiryDay);
}

/** What stands between a day and its final processing, besides holds and what it is already waiting for. */
export function readinessOf({ mirror, hasBook }: Fold, day: DayView, now: Instant): Readiness {
  const isTonight = day.phase === 'final' ? day.date === dayOf(now) : day.date <= dayOf(now);
  const night = nightOn(mirror, day.date);
  if (night?.phase !== 'open') return { isTonight, obstacles: [] };
  const lacks = lacksOf(mirror, night).map(({ code }) => code);
  const uneven = Object.entries(mirror.state.imbalance).map(
    ([series, net]) => `the ${series} has ${grouped(Math.abs(net))} more ${net > 0 ? 'long' : 'short'}`,
  );
  const more = uneven.length > SERIES_NAMED ? [`${uneven.length - SERIES_NAMED} more series differ`] : [];
  const unsettled = missingSettlements(mirror, day.date).map(({ future, month }) => `${future} ${month}`);
  const dueAt = night.cutoffAt - PRICES_DUE_MS;
  const missing =
    isTonight && lacks.includes('settlement-missing') && `The final price of ${unsettled.join(' and ')}`;
  return {
    isTonight,
    obstacles: [
      lacks.includes('open-interest-mismatch') &&
        `Longs do not equal shorts: ${[...uneven.sort().slice(0, SERIES_NAMED), ...more].join(', ')}.`,
      missing && now > dueAt && `${missing} is overdue.`,
      isTonight && !hasBook && 'Its positions are not stated, so they cannot be checked.',
    ].filter((obstacle) => obstacle !== false),
    awaits:
      missing && now <= dueAt ? `${missing} is due by ${describeInstant(dueAt).slice(11, 16)}.` : undefined,
  };
}
