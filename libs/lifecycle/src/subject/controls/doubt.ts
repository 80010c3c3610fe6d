import type { Day, Money, Settlements } from '#libs/rules';
import { exercisesIn } from '../night/exercises';
import type { OpenSeries } from '../positions/positions';
import type { Subject } from '../subject';

/** One thing that looks like a slip. */
export interface Doubt {
  /** What a release is a release of. */
  readonly key: string;
  /** The day whose final processing it holds. Without one it holds every day's. */
  readonly date?: Day;
  describe(): string;
  /** What rides on it, where there are prices to tell by. */
  dollars(): Money | undefined;
}

export function exercisedIn(subject: Subject, open: OpenSeries, date: Day, prices: Settlements): number {
  return exercisesIn(subject, open, date, prices, 'preliminary').reduce((sum, one) => sum + one.exercised, 0);
}
