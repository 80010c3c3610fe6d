import type { InputOf } from '#libs/contracts';
import { MINUTE } from '#libs/rules';
import type { Night } from '../../stored';
import { formatDeadlines, THE_SERVICE, tradingCalendar } from '../../timetable';
import { nightOn, setDeadlines } from '../night/nights';
import { restateAtNewPrice } from '../night/restatements';
import { notePrice } from '../positions/statements';
import type { Events, Subject } from '../subject';
import { enterSettlement, settlementKey, settlementsOn } from './prices';

/** Members get time to ask for a correction. */
function* leaveTime(subject: Subject, night: Night, input: string): Events {
  const { revisionMinutes } = subject.state.controls;
  if (!revisionMinutes) return;
  night.notBefore = subject.now + revisionMinutes * MINUTE;
  if (night.finalAt >= night.notBefore) return;
  setDeadlines(subject, night, night);
  yield subject.emit('expiry.rescheduled', {
    input,
    date: night.date,
    ...formatDeadlines(night),
    by: THE_SERVICE,
  });
}

/** Only a final settlement counts (10N02.A). A revision counts until final processing begins. */
export function* applySettlement(subject: Subject, { id, data }: InputOf<'settlement.published'>): Events {
  const { future, month, date, price } = data;
  const { state, entries, terms } = subject;

  if (!data.final || !nightOn(subject, date)) yield* notePrice(subject, data, data.final);
  if (!data.final) return;
  if (state.finishedDays.includes(date)) {
    const used = entries.settlements.get(settlementKey(data, date))?.price;
    if (used === undefined || used === price) return;
    const message = `${future} ${month} now settles at ${price} for ${date}, but final processing used ${used} and stands`;
    yield subject.emit('alert.raised', { code: 'settlement-after-final', message, date, input: id });
  } else if (!subject.isClosed) {
    const before = settlementsOn(subject, date);
    enterSettlement(
      entries.settlements,
      data,
      tradingCalendar(terms.calendar, state.timetable),
      state.controls,
    );
    const night = nightOn(subject, date);
    if (!night) return;
    yield subject.emit('settlement.accepted', { input: id, future, month, date, price });
    if (before && (yield* restateAtNewPrice(subject, night, before))) yield* leaveTime(subject, night, id);
  }
}
