import { UsageError } from '#libs/errors';
import { type Day, formatInstant, type Instant } from '#libs/rules';
import { operate } from '../operate';

interface Options {
  readonly date: Day;
  readonly cutoffAt?: Instant;
  readonly finalAt?: Instant;
  readonly by: string;
}

export function execute(product: string, { date, by, ...times }: Options): Promise<number> {
  const [cutoffAt, finalAt] = [times.cutoffAt, times.finalAt].map((time) =>
    time === undefined ? undefined : formatInstant(time),
  );
  if ((cutoffAt ?? finalAt) === undefined) throw new UsageError('give --cutoff-at, --final-at or both');
  return operate('schedule.changed', { product, date, cutoffAt, finalAt, by });
}
