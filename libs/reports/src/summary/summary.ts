import type { DeadLetter, ExpiryEvent } from '#libs/contracts';
import { counted } from '#libs/figures';
import { compareText } from '#libs/rules';
import { SubjectSummary } from './subject-summary';

/** A short account of a run, made from its events alone. */
export class Summary {
  private readonly subjects = new Map<string, SubjectSummary>();
  private deadLetters = 0;

  add(event: ExpiryEvent): void {
    if (event.type === 'expiry.opened') {
      this.subjects.set(event.subject, new SubjectSummary(event.subject, event.data));
    }
    this.subjects.get(event.subject)?.add(event);
  }

  addDeadLetter({ type }: DeadLetter): void {
    if (type === 'input.rejected') this.deadLetters++;
  }

  lines(): string[] {
    const subjects = [...this.subjects].sort(([a], [b]) => compareText(a, b));
    return [
      ...(subjects.length > 0
        ? subjects.flatMap(([, subject]) => [...subject.lines(), ''])
        : ['No subject was opened.']),
      ...(this.deadLetters > 0
        ? [`${counted(this.deadLetters, 'dead letter')}: unreadable, or tied to no subject.`]
        : []),
    ];
  }
}
