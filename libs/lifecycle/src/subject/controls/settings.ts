import { editionOf, type RecordedSettings } from '#libs/legacy';
import { tablesFor } from '#libs/rules';
import type { Subject } from '../subject';
import { adoptRegister } from './register';

/** Unlike its terms, a subject's tables, behaviours, controls and register follow the settings in force. */
export function adoptSettings(subject: Subject, settings: RecordedSettings): void {
  const { rulebook } = settings;
  subject.state.tables = tablesFor(subject.terms, rulebook);
  Object.assign(subject.state, editionOf(settings));
  if (!subject.isClosed) adoptRegister(subject, rulebook);
}
