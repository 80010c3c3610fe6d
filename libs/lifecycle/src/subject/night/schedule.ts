import type { DataOf, InputOf } from '#libs/contracts';
import { type Day, nextBusinessDay, Refusal } from '#libs/rules';
import type { Night, Timetable } from '../../stored';
import {
  checkCutoffInItsDay,
  deadlinesOn,
  expiryDayOf,
  formatDeadlines,
  moveDeadlines,
  tradingCalendar,
} from '../../timetable';
import { lapseCorrections } from '../requests/corrections';
import { putInForce, withdrawInstructions } from '../requests/instructions';
import type { Events, Outcome, Subject } from '../subject';
import { instructionKey } from './exercises';
import { addNight, isExpiry, nightOn, setDeadlines } from './nights';

function checkUnfinished({ name, state }: Subject, date: string): Refusal | undefined {
  if (!state.finishedDays.includes(date)) return undefined;
  const code = date === state.expiryDay ? 'expiry-closed' : 'window-closed';
  return new Refusal(code, `final processing of ${name} for ${date} is done, and nothing changes it`);
}

/** The moves with this change made, for a day before the expiry only if its cutoff stays its own. */
export function movesAfter(
  { state, now }: Subject,
  change: DataOf<'schedule.changed'>,
): Timetable['moves'] | Refusal {
  const { terms, timetable, expiryDay } = state;
  const moves = moveDeadlines(change, now, terms, timetable);
  if (moves instanceof Refusal || change.date >= expiryDay) return moves;
  return checkCutoffInItsDay(change, tradingCalendar(terms.calendar, timetable), expiryDay) ?? moves;
}

export function changeSchedule(subject: Subject, { id, data }: InputOf<'schedule.changed'>): Outcome {
  const { state, terms } = subject;
  const { date, by } = data;
  const finished = checkUnfinished(subject, date);
  if (finished || subject.isClosed) return finished ?? [];

  const moves = movesAfter(subject, data);
  const night = nightOn(subject, date);
  const isEarlyDay = terms.style === 'american' && date < state.expiryDay;
  if (moves instanceof Refusal) return night || isEarlyDay ? moves : [];
  // A day on which nobody exercised has no night, and is finished all the same once its window has closed.
  if (!night && isEarlyDay && deadlinesOn(date, terms, state.timetable).finalAt < subject.now) {
    const message = `the window of ${subject.name} for ${date} has closed, and nothing opens it again`;
    return subject.behaviours.warnsOfSlips ? new Refusal('window-closed', message) : [];
  }
  state.timetable = { ...state.timetable, moves };
  if (!night) return [];

  setDeadlines(subject, night, deadlinesOn(date, terms, state.timetable));
  return [subject.emit('expiry.rescheduled', { input: id, date, ...formatDeadlines(night), by })];
}

/** The night starts again on another day, and its instructions go with it. */
export function moveNight(subject: Subject, night: Night, date: Day): Night {
  const { state, entries } = subject;
  if (isExpiry(subject, night)) state.expiryDay = date;
  state.nights = state.nights.filter((other) => other !== night);
  for (const instruction of withdrawInstructions(subject, night.date)) {
    const replaced = entries.instructions.get(instructionKey(date, instruction, instruction));
    if (!replaced) putInForce(subject, { ...instruction, date }, instruction.basis);
  }
  return nightOn(subject, date) ?? addNight(subject, date);
}

/** Undecided corrections lapse. */
function* postpone(
  subject: Subject,
  night: Night,
  date: Day,
  { id, data }: InputOf<'market.closed' | 'market.reopened'>,
): Events {
  yield* lapseCorrections(subject, night.date);
  const moved = { from: night.date, date, ...formatDeadlines(moveNight(subject, night, date)) };
  yield subject.emit('expiry.postponed', { input: id, ...moved, by: data.by });
}

/** 10A01.I.5, which 10N01.I carries over: spreads expire on the day that standard options do. */
export function closeMarket(subject: Subject, input: InputOf<'market.closed'>, refusal?: Refusal): Outcome {
  const { state } = subject;
  const { date } = input.data;
  const finished = checkUnfinished(subject, date);
  if (finished || subject.isClosed || state.timetable.closures.includes(date)) return finished ?? [];
  if (refusal) return refusal;
  const closures = [...state.timetable.closures, date];
  state.timetable = { ...state.timetable, closures };
  const night = nightOn(subject, date);
  if (!night) return [];
  const unavailable = { closures: [...closures, ...state.finishedDays] };
  const nextOpen = nextBusinessDay(date, tradingCalendar(state.terms.calendar, unavailable));
  const to = isExpiry(subject, night) || nextOpen < state.expiryDay ? nextOpen : state.expiryDay;
  return postpone(subject, night, to, input);
}

/** The market has seen to it that the day has not begun. An expiry that its closure put off comes back. */
export function reopenMarket(subject: Subject, input: InputOf<'market.reopened'>): Outcome {
  const { state, terms } = subject;
  const closures = state.timetable.closures.filter((date) => date !== input.data.date);
  state.timetable = { ...state.timetable, closures };
  const [night, date] = [nightOn(subject, state.expiryDay), expiryDayOf(terms, state.timetable)];
  return night && date === input.data.date && date < night.date ? postpone(subject, night, date, input) : [];
}
