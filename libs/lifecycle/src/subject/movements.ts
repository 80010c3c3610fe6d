import type { Account, WrittenSeries } from '#libs/rules';
import { noteHolding } from './holds';
import { type Movement, record } from './ledger';
import { watchResult } from './restatements';
import type { Subject } from './subject';

/** The one way in which a position changes, so that no hold and no restatement can miss a change. */
export function move(subject: Subject, series: WrittenSeries, account: Account, movement: Movement): void {
  watchResult(subject, series, account);
  record(subject, series, account, movement);
  noteHolding(subject, series, account);
}
