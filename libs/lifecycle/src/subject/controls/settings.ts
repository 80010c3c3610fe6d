import { type Rulebook, tablesFor } from '#libs/rules';
import type { Subject } from '../subject';
import { adoptRegister } from './register';

/** Unlike its terms, a subject's tables, controls and register follow the settings in force. */
export function adoptSettings(subject: Subject, rulebook: Rulebook): void {
  subject.state.tables = tablesFor(subject.terms, rulebook);
  subject.state.controls = rulebook.controls ?? {};
  if (!subject.isClosed) adoptRegister(subject, rulebook);
}
