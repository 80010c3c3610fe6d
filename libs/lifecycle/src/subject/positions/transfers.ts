import type { DataOf, InputOf } from '#libs/contracts';
import { FLAT, heldGross, type Position, Refusal, seriesName } from '#libs/rules';
import type { Outcome, Subject } from '../subject';
import { checkOpen, checkSeries } from '../trades/checks';
import { addBalance, type Balance } from './balances';
import { holdingKey, UNDATED } from './dated-positions';
import { move } from './movements';

type Transfer = DataOf<'position.transferred'>;

/**
 * A transfer mends a wrong booking, so a night that is still open sees it as far as the account held those contracts
 * then, and has held them since. This gives each part with the first day that sees it.
 */
function partsOf({ entries, positions }: Subject, transfer: Transfer): Balance[] {
  const kept = entries.earlier.get(holdingKey(transfer, transfer.from))?.kept ?? [];
  const views = [...kept, positions.of(transfer, transfer.from)];
  let moved = FLAT;
  return [UNDATED, ...kept.map(({ before }) => before)].map((date, index) => {
    const most = (side: keyof Position) =>
      Math.min(transfer[side], ...views.slice(index).map((held) => held[side]));
    const before = moved;
    moved = { long: most('long'), short: most('short') };
    const both = heldGross(moved) - heldGross(before);
    return { date, long: moved.long - before.long, short: moved.short - before.short, both };
  });
}

export function transferPosition(subject: Subject, { data }: InputOf<'position.transferred'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  const { from, to } = data;
  const held = subject.positions.of(data, from);
  if (data.long > held.long || data.short > held.short) {
    return new Refusal(
      'exceeds-position',
      `${from.member} ${from.account} cannot give up ${data.long} long and ${data.short} short in the ${seriesName(data)}: it holds ${held.long} and ${held.short}`,
    );
  }
  for (const part of partsOf(subject, data)) {
    if (part.long + part.short === 0) continue;
    const change = ({ long, short }: Position) => ({ long: long - part.long, short: short - part.short });
    move(subject, data, from, { date: part.date, bought: -part.long, change });
    addBalance(subject, data, to, part);
  }
  return [];
}
