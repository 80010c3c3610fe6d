import { raiseBlockers } from './blockers';
import { exercisesIn } from './exercises';
import { knownSettlements, settlementsOn } from './settlements';
import type { Night } from '../stored';
import type { Events, Subject } from './subject';

export function* reachCutoff(subject: Subject, night: Night): Events {
  const { date } = night;
  night.phase = 'window';
  yield subject.emit('expiry.cutoff-reached', { date, settlements: knownSettlements(subject, date) });
  yield* raiseBlockers(subject, night);
}

/** Nothing is assigned yet, so nobody can see the draw and then correct. */
export function* sendPreliminary(subject: Subject, night: Night): Events {
  const settlements = settlementsOn(subject, night.date);
  if (!settlements) return;
  night.preliminarySent = true;
  for (const open of subject.positions.inOrder()) {
    for (const exercise of exercisesIn(subject, open, night.date, settlements, 'preliminary')) {
      yield subject.emit('exercise.determined', exercise);
    }
  }
}
