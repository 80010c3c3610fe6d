import type { InputOf } from '#libs/contracts';
import { nextBusinessDay, Refusal } from '#libs/rules';
import { lapseCorrections } from './corrections';
import { instructionKey, putInForce, withdrawInstructions } from './instructions';
import { addNight, isExpiry, nightOn } from './nights';
import type { Night } from '../stored';
import type { Events, Outcome, Subject } from './subject';
import { deadlinesOn, formatDeadlines, moveDeadlines, tradingCalendar } from '../timetable';

function checkUnfinished({ name, state }: Subject, date: string): Refusal | undefined {
  if (!state.finishedDays.includes(date)) return undefined;
  const code = date === state.expiryDay ? 'expiry-closed' : 'window-closed';
  return new Refusal(code, `final processing of ${name} for ${date} is done, and nothing changes it`);
}

export function changeSchedule(subject: Subject, { id, data }: InputOf<'schedule.changed'>): Outcome {
  const { terms, timetable, expiryDay } = subject.state;
  const { date, by } = data;
  const finished = checkUnfinished(subject, date);
  if (finished || subject.isClosed) return finished ?? [];

  const moves = moveDeadlines(data, subject.now, terms, timetable);
  const night = nightOn(subject, date);
  if (moves instanceof Refusal) return night || (terms.style === 'american' && date < expiryDay) ? moves : [];
  timetable.moves = moves;
  if (!night) return [];

  Object.assign(night, deadlinesOn(date, terms, timetable));
  if (night.phase === 'waiting' && night.finalAt > subject.now) {
    night.phase = 'window';
    night.waitingFor = [];
  }
  return [subject.emit('expiry.rescheduled', { input: id, date, ...formatDeadlines(night), by })];
}

/** The night starts again on the next open day. Its instructions go with it; undecided corrections lapse. */
function* postpone(subject: Subject, night: Night, { id, data }: InputOf<'market.closed'>): Events {
  const { state, books } = subject;
  const unavailable = { closures: [...state.timetable.closures, ...state.finishedDays] };
  const nextOpen = nextBusinessDay(night.date, tradingCalendar(state.terms.calendar, unavailable));
  const date = isExpiry(subject, night) || nextOpen < state.expiryDay ? nextOpen : state.expiryDay;
  yield* lapseCorrections(subject, night.date);

  if (isExpiry(subject, night)) state.expiryDay = date;
  state.nights = state.nights.filter((other) => other !== night);
  const next = nightOn(subject, date) ?? addNight(subject, date);
  for (const instruction of withdrawInstructions(subject, night.date)) {
    const replaced = books.instructions.get(instructionKey(date, instruction, instruction));
    if (!replaced) putInForce(subject, { ...instruction, date }, instruction.basis);
  }
  const moved = { from: night.date, date, ...formatDeadlines(next) };
  yield subject.emit('expiry.postponed', { input: id, ...moved, by: data.by });
}

/** 10A01.I.5, which 10N01.I carries over: spreads expire on the day that standard options do. */
export function closeMarket(subject: Subject, input: InputOf<'market.closed'>): Outcome {
  const { date } = input.data;
  const { closures } = subject.state.timetable;
  const finished = checkUnfinished(subject, date);
  if (finished || subject.isClosed || closures.includes(date)) return finished ?? [];
  closures.push(date);
  const night = nightOn(subject, date);
  return night ? postpone(subject, night, input) : [];
}
