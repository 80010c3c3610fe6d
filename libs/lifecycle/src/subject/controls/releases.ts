import type { InputOf } from '#libs/contracts';
import { Refusal } from '#libs/rules';
import { settlementKey } from '../prices/prices';
import type { Outcome, Subject } from '../subject';
import { checkOpen } from '../trades/checks';
import { isAsShown, reviewSoon } from './holds';
import { priceKey } from './price-doubts';

/** A price that a designee has confirmed is the one to tell the next by. A mirror knows only the nights in hand. */
export function confirmPrices(
  { entries, terms, state }: Subject,
  doubts: readonly { key?: string; date?: string | undefined }[] = state.nights,
): void {
  for (const { key, date = '' } of doubts) {
    for (const contract of terms.underlying) {
      const entry = entries.settlements.get(settlementKey(contract, date));
      if (entry && (key === undefined || key === priceKey(terms, entry)))
        entries.settlements.set(settlementKey(contract, date), { ...entry, doubt: undefined });
    }
  }
}

/** Covers the doubts that the last alert told of, and none that comes later. */
export function releaseHold(
  subject: Subject,
  { id, data: { code, alert, by } }: InputOf<'hold.released'>,
): Outcome {
  const { entries } = subject;
  const hold = checkOpen(subject) ?? entries.holds.get(code);
  if (!hold) return new Refusal('not-held', `${subject.name} has no ${code} hold to release`);
  if (hold instanceof Refusal) return hold;
  if (alert !== undefined && subject.behaviours.refusesStaleActs && !isAsShown(subject, hold, alert)) {
    reviewSoon(subject);
    const message = `the ${code} hold of ${subject.name} is not as alert "${alert}" told of it; read its latest alert, and release that`;
    return new Refusal('stale', message);
  }
  for (const { key } of hold.doubts) entries.releases.set(`${code}/${key}`, id);
  if (code === 'settlement-doubtful') confirmPrices(subject, hold.doubts);
  entries.holds.remove(code);
  return [subject.emit('hold.ended', { code, input: id, by })];
}
