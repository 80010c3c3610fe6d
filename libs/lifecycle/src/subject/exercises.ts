import type { EventData } from '#libs/contracts';
import {
  type Day,
  exercisedQuantity,
  formatPrice,
  isInTheMoney,
  type Settlements,
  underlyingPrice,
} from '#libs/rules';
import { instructionKey } from './instructions';
import { isExpiry } from './nights';
import type { OpenSeries } from './positions';
import type { Subject } from './subject';

export type Exercise = EventData<'exercise.determined'>;

/** 10N02.A. At the expiry every long position has a result; before it, only those with an instruction. */
export function exercisesIn(
  subject: Subject,
  open: OpenSeries,
  date: Day,
  settlements: Settlements,
  stage: Exercise['stage'],
): Exercise[] {
  const expiring = isExpiry(subject, { date });
  const price = underlyingPrice(settlements);
  const inTheMoney = isInTheMoney(open.series, price);
  const priceText = formatPrice(price);

  return open.holders('long').flatMap(([account, long]) => {
    const instruction = subject.books.instructions.get(instructionKey(date, open.name, account));
    if (!expiring && !instruction) return [];
    return {
      ...subject.holding(open.name, account, date),
      stage,
      long,
      exercised: exercisedQuantity(long, expiring && inTheMoney, instruction),
      basis: instruction?.basis ?? 'automatic',
      input: instruction?.input,
      underlyingPrice: priceText,
      inTheMoney,
    };
  });
}
