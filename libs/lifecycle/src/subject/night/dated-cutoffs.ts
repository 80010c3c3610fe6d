import type { InputOf } from '#libs/contracts';
import { lookUp } from '#libs/rules';
import { deadlinesOn, formatDeadlines, THE_SERVICE } from '../../timetable';
import type { Events, Subject } from '../subject';
import { recentExerciseDays, setDeadlines } from './nights';

/**
 * A subject opens months before it expires, so it follows the dated cutoffs of the settings in force. But a cutoff cannot
 * move once it has passed, or into the past, and one that a designee has set stays.
 */
export function* followCutoffs(subject: Subject, { id, data }: InputOf<'settings.adopted'>): Events {
  const { state, now } = subject;
  const terms = { ...state.terms, cutoffs: lookUp(data.rulebook.tables.cutoffs ?? {}, state.terms.product) };
  if (subject.isClosed || JSON.stringify(terms.cutoffs) === JSON.stringify(state.terms.cutoffs)) return;

  const moves = { ...state.timetable.moves };
  for (const { date, cutoffAt } of [...recentExerciseDays(subject), ...state.nights]) {
    const next = deadlinesOn(date, terms, { moves }).cutoffAt;
    if (next !== cutoffAt && Math.min(next, cutoffAt) < now) moves[date] = { ...moves[date], cutoffAt };
    // Nor may it pass a final processing that a designee has set.
    else if (next > (moves[date]?.finalAt ?? Infinity)) moves[date] = { ...moves[date], cutoffAt };
  }
  [state.terms, state.timetable] = [terms, { ...state.timetable, moves }];
  for (const night of state.nights) {
    const deadlines = deadlinesOn(night.date, terms, { moves });
    if (deadlines.cutoffAt === night.cutoffAt) continue;
    setDeadlines(subject, night, deadlines);
    yield subject.emit('expiry.rescheduled', {
      input: id,
      date: night.date,
      ...formatDeadlines(night),
      by: THE_SERVICE,
    });
  }
}
