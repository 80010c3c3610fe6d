import { LIMITS } from '#libs/contracts';
import type { Settlement } from '../../stored';
import type { SealedEvent } from '../journal';
import { latestSettlement } from '../prices/prices';
import type { Events, Subject } from '../subject';
import { holdingKey } from './dated-positions';

/** Tells of every position that has changed since the last statement. */
export function* statePositions(subject: Subject): Events {
  const { state, terms, entries } = subject;
  if (state.statementDueAt === null) return;
  const statement = state.statement++;
  state.statementDueAt = null;
  for (const open of subject.positions.inOrder()) {
    const { right, strike } = open.name;
    const unstated = open.takeUnstated(statement);
    for (let start = 0; start < unstated.length; start += LIMITS.statedPositions) {
      const positions = unstated
        .slice(start, start + LIMITS.statedPositions)
        .map(({ holder, long, short }) => {
          const kept =
            entries.earlier.size > 0 ? entries.earlier.get(holdingKey(open.name, holder))?.kept : undefined;
          const earlier = kept?.map(({ before, long, short }) => ({ before, long, short }));
          return { member: holder.member, account: holder.account, long, short, earlier };
        });
      const more = start + positions.length < unstated.length || undefined;
      const { product, expiry } = terms;
      yield subject.emit('positions.stated', { product, expiry, right, strike, positions, more });
    }
  }
}

/** A price that no result follows from, for those who want to know where the money is. */
export function notePrice(
  subject: Subject,
  { future, month, date, price }: Settlement,
  final: boolean,
): SealedEvent[] {
  if (subject.state.statement === 0 || subject.isClosed) return [];
  return [subject.emit('price.noted', { future, month, date, price, final })];
}

/** Once the settings ask for statements, a subject states its latest prices and all its positions. */
export function* beginStatements(subject: Subject): Events {
  const { state, terms, positions, entries } = subject;
  if (!subject.behaviours.statesPositions || state.statement > 0 || subject.isClosed) return;
  state.statement = 1;
  for (const contract of terms.underlying) {
    const latest = latestSettlement(subject, contract, state.expiryDay);
    if (latest) yield* notePrice(subject, latest, true);
  }
  for (const price of state.preliminaryPrices) yield* notePrice(subject, price, false);

  for (const open of positions.inOrder())
    for (const { holder, long, short } of open.all()) if (long + short > 0) open.include(holder, 1);
  for (const holding of entries.earlier.values())
    positions.series(holding).include(positions.holder(holding), 1);
  state.statementDueAt = subject.now;
  yield* statePositions(subject);
}
