import type { EventData } from '#libs/contracts';
import { NOTHING, type Outcome, StatedResults } from './stated';
import type { Report } from './stream';

type Exercise = EventData<'exercise.determined'>;

const describe = ({ exercised, long }: Outcome) => `${exercised} of ${long}`;

/** Holds one day's final exercises to its preliminary ones. */
export class Preliminary {
  /** Only for a day that restates, since otherwise a trade can change any of them unseen. */
  private readonly stated: StatedResults | undefined;
  private sentAt: string | undefined;
  private isRestated = false;
  private finals = 0;
  /** Whether any premium has been paid since. Without it nothing was traded. */
  private mayHaveTraded = false;

  constructor(
    restates: boolean,
    private readonly report: Report,
  ) {
    this.stated = restates ? new StatedResults() : undefined;
  }

  take(id: string, time: string, data: Exercise): void {
    if (this.isRestated || time !== (this.sentAt ??= time))
      this.report(id, 'comes apart from the other preliminary results');
    if (this.stated?.replace(data).long) this.report(id, 'repeats a position');
  }

  restate(id: string, data: Exercise): void {
    if (!this.stated || data.stage !== 'preliminary')
      return this.report(id, 'is no restatement that this day can have');
    if (describe(this.stated.replace(data)) === describe(data))
      this.report(id, 'restates a result that has not changed');
    this.isRestated = true;
  }

  notePremium(): void {
    this.mayHaveTraded ||= this.sentAt !== undefined;
  }

  takeFinal(id: string, data: Exercise): void {
    this.finals++;
    const stated = describe(this.stated?.replace(data, NOTHING) ?? data);
    if (stated !== describe(data))
      this.report(id, `exercises ${describe(data)}, but was last stated as ${stated}`);
  }

  /** Only the expiry settles its premium first, so only there does the lack of any tell something. */
  close(id: string, isExpiry: boolean): void {
    const isEmptied = isExpiry && this.sentAt !== undefined && this.finals === 0 && !this.mayHaveTraded;
    if (this.stated ? this.stated.size > 0 : isEmptied)
      this.report(id, 'ends a day with preliminary results that have no final ones');
  }
}
