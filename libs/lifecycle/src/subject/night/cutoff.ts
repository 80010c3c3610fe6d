import type { Night } from '../../stored';
import { reviewSoon } from '../controls/holds';
import { seriesOn } from '../positions/dated-positions';
import { statePositions } from '../positions/statements';
import { knownSettlements, settlementsOn } from '../prices/prices';
import { alertOfIdleNotices } from '../requests/warnings';
import type { Events, Subject } from '../subject';
import { raiseBlockers } from './blockers';
import { exercisesIn } from './exercises';

export function* reachCutoff(subject: Subject, night: Night): Events {
  const { date } = night;
  yield* statePositions(subject);
  night.phase = 'window';
  night.restates = subject.behaviours.restatesResults;
  yield subject.emit('expiry.cutoff-reached', {
    date,
    settlements: knownSettlements(subject, date),
    restates: night.restates || undefined,
  });
  if (subject.state.controls.secondSource) reviewSoon(subject);
  yield* raiseBlockers(subject, night);
  yield* alertOfIdleNotices(subject, night);
}

/** Nothing is assigned yet, so nobody can see the draw and then correct. */
export function* sendPreliminary(subject: Subject, night: Night): Events {
  const settlements = settlementsOn(subject, night.date);
  if (!settlements) return;
  yield* statePositions(subject);
  night.preliminarySent = true;
  for (const open of seriesOn(subject, night.date)) {
    for (const exercise of exercisesIn(subject, open, night.date, settlements, 'preliminary')) {
      yield subject.emit('exercise.determined', exercise);
    }
  }
}
