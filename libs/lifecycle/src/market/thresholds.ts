import type { InputOf } from '#libs/contracts';
import { accountKey, type Instant, lookUp, productOf, Refusal } from '#libs/rules';
import { unknownAccount } from '../subject/controls/register';
import { lastCutoffOf, thresholdOf } from '../subject/requests/thresholds';
import type { Subject } from '../subject/subject';
import type { Reference } from './reference';

/** Keeps a threshold for the subjects that have yet to open. */
export function recordThreshold(
  { entries, rulebook }: Reference,
  input: InputOf<'threshold.set'>,
  now: Instant,
): Refusal | undefined {
  const { product, member, account } = input.data;
  const known = productOf(product, rulebook);
  if (known instanceof Refusal) return known;
  const register = Object.entries(rulebook.members ?? {});
  if (register.length > 0 && !lookUp(lookUp(rulebook.members ?? {}, member)?.accounts ?? {}, account)) {
    const accounts = register.flatMap(([member, { accounts }]) =>
      Object.keys(accounts).map((account) => ({ member, account })),
    );
    return unknownAccount({ member, account }, accounts);
  }
  const number = entries.thresholds.size;
  entries.thresholds.set(String(number), { ...thresholdOf(input, now), product, number });
  return undefined;
}

/** Gives a new subject each account's last threshold from before its cutoff. One of 0 is announced, and then dropped. */
export function inheritThresholds(subject: Subject, { entries }: Reference): void {
  const cutoffAt = lastCutoffOf(subject);
  const inTime = entries.thresholds
    .values()
    .filter(({ product, receivedAt }) => product === subject.terms.product && receivedAt <= cutoffAt);
  for (const threshold of inTime.sort((a, b) => a.number - b.number))
    subject.entries.thresholds.set(accountKey(threshold), threshold);
}
