import { businessDayOnOrBefore, type Day, dayOf, previousBusinessDay, type Terms } from '#libs/rules';
import type { Night, Timetable } from '../../stored';
import { type Deadlines, deadlinesOn, formatDeadlines, tradingCalendar } from '../../timetable';
import type { SealedEvent } from '../journal';
import type { Subject } from '../subject';

export interface ExerciseDay extends Deadlines {
  readonly date: Day;
}

export function newNight(date: Day, terms: Terms, timetable: Timetable): Night {
  const deadlines = deadlinesOn(date, terms, timetable);
  return {
    date,
    phase: 'open',
    ...deadlines,
    preliminarySent: false,
    restates: false,
    notBefore: 0,
    idleNotices: [],
    waitingFor: [],
  };
}

export function nightOn({ state }: Subject, date: Day): Night | undefined {
  return state.nights.find((night) => night.date === date);
}

/** Gives a night new deadlines, but no less time than a revised price has left it. */
export function setDeadlines({ now }: Subject, night: Night, { cutoffAt, finalAt }: Deadlines): void {
  night.cutoffAt = cutoffAt;
  night.finalAt = Math.max(finalAt, night.notBefore);
  if (night.phase !== 'waiting' || night.finalAt <= now) return;
  night.phase = 'window';
  night.waitingFor = [];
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
  return scheduledDays(subject).map((day) => nightOn(subject, day.date) ?? day);
}

const scheduled = new WeakMap<Timetable, { today: Day; expiryDay: Day; days: ExerciseDay[] }>();

/** Remembered for the day, since every trade asks. */
function scheduledDays({ state: { terms, timetable, expiryDay }, now }: Subject): ExerciseDay[] {
  const today = dayOf(now);
  const known = scheduled.get(timetable);
  if (known?.today === today && known.expiryDay === expiryDay) return known.days;
  const dates = today >= expiryDay ? [expiryDay] : [];
  if (terms.style === 'american') {
    const calendar = tradingCalendar(terms.calendar, timetable);
    const latest = dates[0] ?? businessDayOnOrBefore(today, calendar);
    dates.splice(0, 1, previousBusinessDay(latest, calendar), latest);
  }
  const days = dates.map((date) => ({ date, ...deadlinesOn(date, terms, timetable) }));
  scheduled.set(timetable, { today, expiryDay, days });
  return days;
}

/** The earliest day that has a night, or may yet get one. */
export function earliestOpenDay(subject: Subject): Day {
  const { nights, expiryDay } = subject.state;
  const earliest = nights[0]?.date ?? expiryDay;
  for (const { date, finalAt } of scheduledDays(subject))
    if (date < earliest && subject.now <= finalAt) return date;
  return earliest;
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
