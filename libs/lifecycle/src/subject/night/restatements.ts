import {
  type Account,
  compareAccounts,
  compareSeries,
  type Day,
  seriesOf,
  type Settlements,
  type WrittenSeries,
} from '#libs/rules';
import type { Night } from '../../stored';
import type { SealedEvent } from '../journal';
import { heldOn, holdingKey, seriesOn } from '../positions/dated-positions';
import { settlementsOn } from '../prices/prices';
import type { Events, Subject, WatchedResult } from '../subject';
import { type Exercise, exerciseOf, exercisesIn, moneynessOf } from './exercises';

const isStated = ({ preliminarySent, restates }: Night) => preliminarySent && restates;

function resultOf(subject: Subject, date: Day, holding: WatchedResult['holding']): Exercise | undefined {
  const settlements = settlementsOn(subject, date);
  if (!settlements) return undefined;
  const { long } = heldOn(subject, date, holding, holding);
  return exerciseOf(subject, moneynessOf(holding, settlements), holding, long, date, 'preliminary');
}

/** Before the expiry, a position with no instruction has no result, which is as if it held nothing. */
function outcomeOf({ state }: Subject, result: Exercise | undefined): string {
  const isListed = result && (result.date === state.expiryDay || result.input !== undefined);
  return isListed ? `${result.exercised} of ${result.long}` : '0 of 0';
}

/** Call it before a position or its instruction changes. */
export function watchResult(subject: Subject, series: WrittenSeries, account: Account): void {
  for (const night of subject.state.nights) {
    if (!isStated(night)) continue;
    const { date } = night;
    const key = `${date}/${holdingKey(series, account)}`;
    if (subject.watched.has(key)) continue;
    const holding = {
      right: series.right,
      strike: series.strike,
      member: account.member,
      account: account.account,
    };
    subject.watched.set(key, {
      holding,
      date,
      stated: outcomeOf(subject, resultOf(subject, date, holding)),
    });
  }
}

/** Sends the watched results that have changed. */
export function* restate(subject: Subject): Events {
  const watched = [...subject.watched.values()].sort(
    (a, b) =>
      Date.parse(a.date) - Date.parse(b.date) ||
      compareSeries(seriesOf(a.holding), seriesOf(b.holding)) ||
      compareAccounts(a.holding, b.holding),
  );
  subject.watched.clear();
  for (const { holding, date, stated } of watched) {
    const result =
      subject.state.nights.some((night) => night.date === date) && resultOf(subject, date, holding);
    if (result && outcomeOf(subject, result) !== stated) yield subject.emit('exercise.restated', result);
  }
}

/** Sends the results that a revised price has changed, and says whether there were any. */
export function* restateAtNewPrice(
  subject: Subject,
  night: Night,
  before: Settlements,
): Generator<SealedEvent, boolean> {
  const after = settlementsOn(subject, night.date);
  let hasChanged = false;
  if (!after || !night.preliminarySent) return hasChanged;
  for (const open of seriesOn(subject, night.date)) {
    const [was, is] = [before, after].map((prices) => moneynessOf(open.name, prices).inTheMoney);
    if (was === is && !(is && subject.entries.thresholds.size > 0)) continue;
    const stated = exercisesIn(subject, open, night.date, before, 'preliminary');
    for (const [index, result] of exercisesIn(subject, open, night.date, after, 'preliminary').entries()) {
      if (result.exercised === stated[index]?.exercised) continue;
      hasChanged = true;
      if (night.restates) yield subject.emit('exercise.restated', result);
    }
  }
  return hasChanged;
}
