import type { EventData } from '#libs/contracts';
import {
  type Account,
  accountKey,
  type Day,
  decideExercise,
  type Decision,
  formatPrice,
  inTheMoneyBy,
  type Notices,
  type Price,
  seriesOf,
  type Settlements,
  underlyingPrice,
  type WrittenSeries,
} from '#libs/rules';
import { holdingKey } from '../positions/dated-positions';
import type { OpenSeries } from '../positions/positions';
import type { Subject } from '../subject';
import { isExpiry } from './nights';

export type Exercise = EventData<'exercise.determined'>;

type Moneyness = Pick<Exercise, 'right' | 'strike' | 'underlyingPrice' | 'inTheMoney'> & {
  readonly by: Price;
};

export function instructionKey(date: Day, series: WrittenSeries, account: Account): string {
  return `${date}/${holdingKey(series, account)}`;
}

export function moneynessOf({ right, strike }: WrittenSeries, settlements: Settlements): Moneyness {
  const price = underlyingPrice(settlements);
  const by = inTheMoneyBy(seriesOf({ right, strike }), price);
  return { right, strike, underlyingPrice: formatPrice(price), inTheMoney: by.gt(0), by };
}

/** 10N02.A for one long position, which is in the money `by` that much: with the notices in force, or others `instead`. */
export function decisionOn(
  subject: Subject,
  date: Day,
  series: WrittenSeries & { readonly by: Price },
  account: Account,
  long: number,
  instead?: Notices,
): Decision {
  const { instructions, thresholds } = subject.entries;
  return decideExercise(long, series.by, isExpiry(subject, { date }), {
    instruction: instructions.size > 0 ? instructions.get(instructionKey(date, series, account)) : undefined,
    threshold: thresholds.size > 0 ? thresholds.get(accountKey(account)) : undefined,
    ...instead,
  });
}

export function exerciseOf(
  subject: Subject,
  series: Moneyness,
  holder: Account,
  long: number,
  date: Day,
  stage: Exercise['stage'],
): Exercise {
  const { product, expiry } = subject.terms;
  const { right, strike, underlyingPrice, inTheMoney } = series;
  const { member, account } = holder;
  const { exercised, basis, input } = decisionOn(subject, date, series, holder, long);
  // prettier-ignore
  return {
    product, expiry, right, strike, member, account, date,
    stage, long, exercised, basis, input, underlyingPrice, inTheMoney,
  };
}

/** At the expiry every long position has a result; before it, only those with an instruction. */
export function exercisesIn(
  subject: Subject,
  open: OpenSeries,
  date: Day,
  settlements: Settlements,
  stage: Exercise['stage'],
): Exercise[] {
  const series = moneynessOf(open.name, settlements);
  const exercises = open
    .holders('long')
    .map(([holder, long]) => exerciseOf(subject, series, holder, long, date, stage));
  return isExpiry(subject, { date }) ? exercises : exercises.filter(({ input }) => input !== undefined);
}
