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

  const { product, expiry } = subject.terms;
  const { right, strike } = open.name;
  const exercises: Exercise[] = [];
  for (const [holder, long] of open.holders('long')) {
    const instruction = subject.books.instructions.get(instructionKey(date, open.name, holder));
    if (!expiring && !instruction) continue;
    const { member, account } = holder;
    const exercised = exercisedQuantity(long, expiring && inTheMoney, instruction);
    const { basis = 'automatic', input } = instruction ?? {};
    // prettier-ignore
    exercises.push({
      product, expiry, right, strike, member, account, date,
      stage, long, exercised, basis, input, underlyingPrice: priceText, inTheMoney,
    });
  }
  return exercises;
}
