import type { EventData } from '#libs/contracts';
import { Holdings } from '#libs/rules';

type Exercise = EventData<'exercise.determined'>;

export type Outcome = Pick<Exercise, 'long' | 'exercised'>;

export const NOTHING: Outcome = { long: 0, exercised: 0 };

/** The latest preliminary result of each position. One that exercises all or none is one number: its size, or minus that. */
export class StatedResults {
  private readonly results = new Holdings<number | Outcome>();

  get size(): number {
    return this.results.size;
  }

  /** Gives the result that this one replaces. */
  replace(result: Exercise, { long, exercised }: Outcome = result): Outcome {
    const before = this.results.get(result) ?? NOTHING;
    const packed = exercised === long ? long : exercised === 0 ? -long : { long, exercised };
    this.results.set(result, long === 0 ? undefined : packed);
    return typeof before === 'number' ? { long: Math.abs(before), exercised: Math.max(0, before) } : before;
  }
}
