import { HOLD_CODES, type HoldCode, type InputOf } from '#libs/contracts';
import {
  type Account,
  decimal,
  formatMoney,
  formatPrice,
  Refusal,
  type WrittenSeries,
  ZERO,
} from '#libs/rules';
import type { Hold, Night, SubjectState } from '../../stored';
import type { SealedEvent } from '../journal';
import { latestPrices, settlementKey } from '../prices/prices';
import type { Events, Outcome, Subject } from '../subject';
import { checkOpen } from '../trades/checks';
import { type Doubt, DOUBTS, priceKey, usualStrikes } from './doubts';
import { isKnown } from './register';

const DOUBTS_NAMED = 10;
/** A review looks at the whole book, so a flow of trades sets off at most one in this time. */
const REVIEW_EVERY_MS = 1_000;

/** Holds are reviewed once the inputs of this millisecond are in, and always before a night moves on. */
export function reviewSoon({ state, entries, now }: Subject, notBefore = now): void {
  const { settlementMovePercent, strikeTimes } = state.controls;
  if (state.nights.length === 0) return;
  if (!settlementMovePercent && !strikeTimes && entries.register.size === 0 && entries.holds.size === 0)
    return;
  state.reviewAt = Math.min(state.reviewAt ?? Infinity, Math.max(now, notBefore));
}

const verdicts = new WeakMap<object, Map<string, boolean>>();

function isUnusual(strike: string, usual: NonNullable<SubjectState['usualStrikes']>): boolean {
  let known = verdicts.get(usual);
  if (!known) verdicts.set(usual, (known = new Map<string, boolean>()));
  let verdict = known.get(strike);
  if (verdict === undefined)
    known.set(strike, (verdict = decimal(strike).lt(usual.low) || decimal(strike).gt(usual.high)));
  return verdict;
}

/** Call it when a position or its instruction has changed. Nearly all give no cause for a review. */
export function noteHolding(subject: Subject, { strike }: WrittenSeries, account: Account): void {
  const { usualStrikes: usual, reviewedAt } = subject.state;
  if ((usual && isUnusual(strike, usual)) || !isKnown(subject, account))
    reviewSoon(subject, reviewedAt + REVIEW_EVERY_MS);
}

function unreleased(subject: Subject, code: HoldCode): Doubt[] {
  return DOUBTS[code](subject).filter(({ key }) => !subject.entries.releases.get(`${code}/${key}`));
}

/** The doubts, and the prices by which their stake is told. */
function basisOf(subject: Subject, doubts: readonly Doubt[]): Pick<Hold, 'doubts' | 'prices'> {
  const prices = latestPrices(subject, subject.state.expiryDay, 'as they came') ?? [];
  return { doubts: doubts.map(({ key, date }) => ({ key, date })), prices: prices.map(formatPrice).join() };
}

function raise(subject: Subject, code: HoldCode, doubts: readonly Doubt[], night?: Night): SealedEvent {
  const stakes = doubts.flatMap((doubt) => doubt.dollars() ?? []);
  const sum = stakes.reduce((total, stake) => total.plus(stake), ZERO);
  const dollars = stakes.length < doubts.length ? undefined : formatMoney(sum);
  const named = doubts.slice(0, DOUBTS_NAMED).map((doubt) => doubt.describe());
  const more = doubts.length > DOUBTS_NAMED ? [`and ${doubts.length - DOUBTS_NAMED} more`] : [];
  const message = `${subject.name} is held: ${[...named, ...more].join('; ')}`;
  const date = night?.date ?? doubts[0]?.date ?? subject.state.nights[0]?.date;
  subject.entries.holds.set(code, { code, message, dollars, ...basisOf(subject, doubts) });
  return subject.emit('alert.raised', { code, message, date, dollars });
}

/** Raises each hold whose doubts or prices have changed, and ends each that has no doubts left. */
export function* reviewHolds(subject: Subject): Events {
  const { state, entries } = subject;
  const usual = usualStrikes(subject);
  state.usualStrikes = usual ? { low: formatPrice(usual.low), high: formatPrice(usual.high) } : null;
  [state.reviewAt, state.reviewedAt] = [null, subject.now];
  const spelled = (basis: Pick<Hold, 'doubts' | 'prices'> | undefined) =>
    JSON.stringify([basis?.doubts.map(({ key, date }) => [key, date]), basis?.prices]);
  for (const code of HOLD_CODES) {
    const [doubts, hold] = [unreleased(subject, code), entries.holds.get(code)];
    if (doubts.length > 0) {
      if (spelled(hold) !== spelled(basisOf(subject, doubts))) yield raise(subject, code, doubts);
    } else if (hold) {
      entries.holds.remove(code);
      yield subject.emit('hold.ended', { code });
    }
  }
}

export function isHeld({ entries }: Subject, night: Night, code: HoldCode): boolean {
  return entries.holds.get(code)?.doubts.some(({ date = night.date }) => date === night.date) ?? false;
}

/** With the dollars as they are now. */
export function raiseHoldAgain(subject: Subject, night: Night, code: HoldCode): SealedEvent {
  return raise(subject, code, unreleased(subject, code), night);
}

/** A price that a designee has confirmed is the one to tell the next by. A mirror knows only the nights in hand. */
export function confirmPrices(
  { entries, terms, state }: Subject,
  doubts: readonly { key?: string; date?: string | undefined }[] = state.nights,
): void {
  for (const { key, date = '' } of doubts) {
    for (const contract of terms.underlying) {
      const entry = entries.settlements.get(settlementKey(contract, date));
      if (entry && (key ?? priceKey(entry)) === priceKey(entry))
        entries.settlements.set(settlementKey(contract, date), { ...entry, doubt: undefined });
    }
  }
}

/** Covers the doubts that the last alert told of, and none that comes later. */
export function releaseHold(subject: Subject, { id, data: { code, by } }: InputOf<'hold.released'>): Outcome {
  const { entries } = subject;
  const hold = checkOpen(subject) ?? entries.holds.get(code);
  if (!hold) return new Refusal('not-held', `${subject.name} has no ${code} hold to release`);
  if (hold instanceof Refusal) return hold;
  for (const { key } of hold.doubts) entries.releases.set(`${code}/${key}`, id);
  if (code === 'settlement-doubtful') confirmPrices(subject, hold.doubts);
  entries.holds.remove(code);
  return [subject.emit('hold.ended', { code, input: id, by })];
}
