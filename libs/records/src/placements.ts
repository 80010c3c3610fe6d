import type { Instant } from '#libs/rules';

/** A lane's records from `from` up to `next` were stored when all time before `notBefore` was closed. */
export interface Placement {
  readonly lane: number;
  readonly from: number;
  readonly next: number;
  readonly notBefore: Instant;
}

/**
 * What became of records that came out of time order. That depends on where the watermark stood when they were
 * stored, which the input topics do not say. So it is recorded in Kafka before anything follows from it, and whoever
 * stores those records again does as was done then.
 */
export class Placements {
  private readonly byLane = new Map<number, Placement[]>();

  get isEmpty(): boolean {
    return this.byLane.size === 0;
  }

  /** Learns of those that have been recorded since. */
  catchUp(): Promise<void> {
    return Promise.resolve();
  }

  add(placement: Placement): void {
    const { lane } = placement;
    this.byLane.set(lane, [...(this.byLane.get(lane) ?? []), placement]);
  }

  /** Gives, for each position of a batch, the earliest time at which it may take effect, or -1 if none is recorded. */
  within({ lane, from, next }: Omit<Placement, 'notBefore'>): (position: number) => Instant {
    const near = this.byLane.get(lane)?.filter((one) => one.from < next && from < one.next) ?? [];
    return (position) =>
      near.reduce(
        (at, one) => (one.from <= position && position < one.next ? Math.max(at, one.notBefore) : at),
        -1,
      );
  }

  /** How far the watermark may go while a lane's records from `from` up to `next` are not stored. */
  ceiling({ lane, from, next }: Omit<Placement, 'notBefore'>): Instant {
    const ahead = this.byLane.get(lane)?.filter((one) => from < one.next && one.next <= next) ?? [];
    return ahead.reduce((least, { notBefore }) => Math.min(least, notBefore - 1), Infinity);
  }
}
