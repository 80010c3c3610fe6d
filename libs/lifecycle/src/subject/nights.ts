import { businessDayOnOrBefore, type Day, dayOf, previousBusinessDay, type Terms } from '#libs/rules';
import type { SealedEvent } from './journal';
import type { Night, Timetable } from '../stored';
import type { Subject } from './subject';
import { type Deadlines, deadlinesOn, formatDeadlines, tradingCalendar } from '../timetable';

export interface ExerciseDay extends Deadlines {
  readonly date: Day;
}

export function newNight(date: Day, terms: Terms, timetable: Timetable): Night {
  const deadlines = deadlinesOn(date, terms, timetable);
  return { date, phase: 'open', ...deadlines, preliminarySent: false, waitingFor: [] };
}

export function nightOn({ state }: Subject, date: Day): Night | undefined {
  return state.nights.find((night) => night.date === date);
}

export function isExpiry({ state }: Subject, { date }: { date: Day }): boolean {
  return date === state.expiryDay;
}

/**
 * The exercise days that have begun and may still be running, oldest first. A European option has only
 * its last trading day (10N01.H); an American one has every business day up to it (10A01.H). The day
 * before the latest is included because its deadlines may have been moved past midnight.
 */
export function recentExerciseDays(subject: Subject): ExerciseDay[] {
  const { terms, timetable, expiryDay } = subject.state;
  const today = dayOf(subject.now);
  const dates = today >= expiryDay ? [expiryDay] : [];
  if (terms.style === 'american') {
    const calendar = tradingCalendar(terms.calendar, timetable);
    const latest = dates[0] ?? businessDayOnOrBefore(today, calendar);
    dates.splice(0, 1, previousBusinessDay(latest, calendar), latest);
  }
  return dates.map((date) => {
    const { cutoffAt, finalAt } = nightOn(subject, date) ?? deadlinesOn(date, terms, timetable);
    return { date, cutoffAt, finalAt };
  });
}

export function addNight({ state }: Subject, date: Day): Night {
  const night = newNight(date, state.terms, state.timetable);
  state.nights = [...state.nights, night].sort((a, b) => (a.date < b.date ? -1 : 1));
  return night;
}

/** A day before the expiry has a night only once a member asks to exercise on it. */
export function* ensureNight(subject: Subject, date: Day): Generator<SealedEvent, Night> {
  const known = nightOn(subject, date);
  if (known) return known;
  const night = addNight(subject, date);
  yield subject.emit('exercise-day.opened', { date, ...formatDeadlines(night) });
  return night;
}
