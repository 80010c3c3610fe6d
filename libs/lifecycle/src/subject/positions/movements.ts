import type { Account, WrittenSeries } from '#libs/rules';
import { noteHolding } from '../controls/holds';
import { watchResult } from '../night/restatements';
import type { Subject } from '../subject';
import { type Movement, record } from './dated-positions';

/** The one way in which a position changes, so that no hold and no restatement can miss a change. */
export function move(subject: Subject, series: WrittenSeries, account: Account, movement: Movement): void {
  watchResult(subject, series, account);
  record(subject, series, account, movement);
  noteHolding(subject, series, account);
}
