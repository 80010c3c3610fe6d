import type { DataOf } from '#libs/contracts';
import {
  type Account,
  afterChange,
  type Day,
  type Instant,
  seriesName,
  type Side,
  type WrittenSeries,
} from '#libs/rules';
import type { Events, Subject } from '../subject';
import { holdingKey } from './dated-positions';
import { move } from './movements';

/** Takes contracts that have become futures out of a position that carries on. */
export function convertEarly(
  subject: Subject,
  holding: WrittenSeries & Account,
  side: Side,
  quantity: number,
  date: Day,
): void {
  const bought = side === 'long' ? -quantity : 0;
  move(subject, holding, holding, { date, bought, change: (held) => afterChange(held, side, -quantity) });
  if (!subject.behaviours.warnsOfSlips) return;
  const left = subject.positions.turnover(holding, holding)[side];
  subject.entries.conversions.set(`${side}/${holdingKey(holding, holding)}`, { at: subject.now, left });
}

/**
 * Call it before the bust is booked. Contracts are alike, so a bust reaches converted ones only if the account has too
 * few others from before its last conversion.
 */
export function* alertIfConverted(
  subject: Subject,
  input: string,
  { id, trade, receivedAt }: { id: string; trade: DataOf<'trade.executed'>; receivedAt: Instant },
): Events {
  const { conversions } = subject.entries;
  if (!subject.behaviours.warnsOfSlips) return;
  const sides = [
    ['long', trade.buyer, 'exercised'],
    ['short', trade.seller, 'been assigned'],
  ] as const;
  for (const [side, { member, account }, verb] of sides) {
    const key = `${side}/${holdingKey(trade, { member, account })}`;
    const last = conversions.get(key);
    const isOlder = last !== undefined && receivedAt <= last.at;
    const left = isOlder ? last.left : subject.positions.turnover(trade, { member, account })[side];
    if (isOlder) conversions.set(key, { ...last, left: left - trade.quantity });
    const gone = trade.quantity - Math.max(0, left);
    if (gone <= 0 || (last && !isOlder)) continue;
    const [how, what] = last ? [verb, 'those futures stand'] : [`transferred or ${verb}`, 'that stands'];
    const message = `trade "${id}" is busted, but ${member} ${account} has already ${how} ${gone} of its ${trade.quantity} in the ${seriesName(trade)}; ${what}`;
    yield subject.emit('alert.raised', { code: 'bust-after-exercise', message, input, member, account });
  }
}
