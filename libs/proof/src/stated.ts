import type { EventData } from '#libs/contracts';
import { accountKey, seriesName } from '#libs/rules';

type Exercise = EventData<'exercise.determined'>;

export type Outcome = Pick<Exercise, 'long' | 'exercised'>;

export const NOTHING: Outcome = { long: 0, exercised: 0 };

/**
 * The latest preliminary result of each position. A large night has half a million, so accounts are numbered, and a
 * position that exercises all or none is one number: its size, or minus that.
 */
export class StatedResults {
  size = 0;
  private readonly accounts = new Map<string, number>();
  private readonly bySeries = new Map<string, Map<number, number | Outcome>>();

  /** Gives the result that this one replaces. */
  replace(result: Exercise, { long, exercised }: Outcome = result): Outcome {
    const account = this.accounts.get(accountKey(result)) ?? this.accounts.size;
    this.accounts.set(accountKey(result), account);
    const series = this.bySeries.get(seriesName(result)) ?? new Map<number, number | Outcome>();
    this.bySeries.set(seriesName(result), series);

    const before = series.get(account) ?? NOTHING;
    this.size -= series.size;
    if (long === 0) series.delete(account);
    else series.set(account, exercised === long ? long : exercised === 0 ? -long : { long, exercised });
    this.size += series.size;
    return typeof before === 'number' ? { long: Math.abs(before), exercised: Math.max(0, before) } : before;
  }
}
