import type { InputOf } from '#libs/contracts';
import { accountKey, compareAccounts, dayOf, formatInstant, type Instant, Refusal } from '#libs/rules';
import type { Threshold } from '../../stored';
import { deadlinesOn } from '../../timetable';
import type { SealedEvent } from '../journal';
import type { Events, Outcome, Subject } from '../subject';
import { tooLate } from './instructions';

export function thresholdOf({ id, data }: InputOf<'threshold.set'>, receivedAt: Instant): Threshold {
  const { member, account, minimum, sentBy } = data;
  return { input: id, member, account, minimum, receivedAt, sentBy };
}

/** Only the expiry exercises anything automatically, so its cutoff is the one that a threshold has to meet. */
export function lastCutoffOf({ state }: Subject): Instant {
  return deadlinesOn(state.expiryDay, state.terms, state.timetable).cutoffAt;
}

export function putThresholdInForce({ entries: { thresholds } }: Subject, threshold: Threshold): void {
  if (threshold.minimum === '0') thresholds.remove(accountKey(threshold));
  else thresholds.set(accountKey(threshold), threshold);
}

function accept(subject: Subject, threshold: Threshold): SealedEvent {
  const { input, member, account, minimum, receivedAt, sentBy } = threshold;
  const { product, expiry } = subject.terms;
  putThresholdInForce(subject, threshold);
  const notice = { input, product, expiry, member, account, minimum };
  return subject.emit('threshold.accepted', { ...notice, receivedAt: formatInstant(receivedAt), sentBy });
}

/** Every subject of the product hears it. One that completed on an earlier day says nothing. */
export function setThreshold(subject: Subject, input: InputOf<'threshold.set'>): Outcome {
  const { name, now, state } = subject;
  if (subject.isClosed && dayOf(now) > state.expiryDay) return [];
  if (now <= lastCutoffOf(subject)) return [accept(subject, thresholdOf(input, now))];
  const { code, message } = tooLate(now, lastCutoffOf(subject));
  return new Refusal(code, `${message}, so it is not for ${name}, and stands only for later expiries`);
}

/** Those that were set before the subject opened. */
export function* announceThresholds(subject: Subject): Events {
  for (const threshold of subject.entries.thresholds.values().sort(compareAccounts))
    yield accept(subject, threshold);
}
