import type { InputOf } from '#libs/contracts';
import { Refusal } from '#libs/rules';
import type { Outcome, Subject } from '../subject';

export const unknownAlert = (id: string) =>
  new Refusal('unknown-alert', `no alert or dead letter has the id "${id}"`);

/** It changes nothing, and only puts on record who has seen it. So any event that has been emitted may be named. */
export function acknowledge(
  subject: Subject,
  { id, data: { alert, by } }: InputOf<'alert.acknowledged'>,
): Outcome {
  const sequence = alert.slice(subject.name.length + 1);
  if (!/^[1-9]\d*$/.test(sequence) || Number(sequence) > subject.state.sequence) return unknownAlert(alert);
  return [subject.emit('alert.acknowledged', { input: id, alert, by })];
}
