import type { DeadLetter, ExpiryEvent } from '#libs/contracts';
import { counted } from '#libs/figures';
import { Folds } from '#libs/fold';
import { compareText, type Rulebook } from '#libs/rules';
import { SubjectSummary } from './subject-summary';

/** A short account of a run, made from its events alone. */
export class Summary {
  private readonly subjects = new Map<string, SubjectSummary>();
  private readonly folds: Folds;
  private deadLetters = 0;

  constructor(rulebook: Rulebook) {
    this.folds = new Folds(rulebook, 'no member');
  }

  add(event: ExpiryEvent): void {
    const fold = this.folds.take(event);
    if (fold && event.type === 'expiry.opened') this.subjects.set(fold.name, new SubjectSummary(fold));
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
