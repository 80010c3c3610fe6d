import type { EventData } from '#libs/contracts';
import { addDays, compareText, dayOf, formatInstant, type Instant } from '#libs/rules';
import type { Events, Subject } from '../subject';
import { nightOn } from './nights';

// A day before the expiry has a night only once somebody exercises on it. Until then no other event says that it is
// closed or that its deadlines have moved, and members need to know.

/** Enough to span any run of closed days. */
const DAYS_BACK = 14;

const written = (time: Instant | undefined) => (time === undefined ? undefined : formatInstant(time));

type Untold = EventData<'timetable.noted'>;

export function untoldTimetable(subject: Subject): Untold {
  const { timetable, expiryDay, terms } = subject.state;
  const isStated = subject.behaviours.statesTimetable && terms.style === 'american' && !subject.isClosed;
  const matters = (date: string) =>
    isStated && date >= addDays(dayOf(subject.now), -DAYS_BACK) && date < expiryDay;
  const moves = Object.entries(timetable.moves)
    .filter(([date]) => matters(date) && !nightOn(subject, date))
    .sort(([a], [b]) => compareText(a, b))
    .map(([date, { cutoffAt, finalAt }]) => ({
      date,
      cutoffAt: written(cutoffAt),
      finalAt: written(finalAt),
    }));
  return { closures: timetable.closures.filter(matters).sort(), moves };
}

/** If it is not as it was `before`. */
export function* stateTimetable(subject: Subject, before: Untold = { closures: [], moves: [] }): Events {
  const untold = untoldTimetable(subject);
  if (subject.behaviours.statesTimetable && JSON.stringify(untold) !== JSON.stringify(before))
    yield subject.emit('timetable.noted', untold);
}
