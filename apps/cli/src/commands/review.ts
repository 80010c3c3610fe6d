import { UsageError } from '#libs/errors';
import { type Day, formatReview, inForce, lookUp, type ReviewRequest, reviewTrade } from '#libs/rules';
import type { CommonOptions } from '../arguments';
import { print, printJson } from '../terminal';

interface Options extends CommonOptions, ReviewRequest {
  readonly class: string;
  readonly date: Day;
  readonly json?: boolean;
}

export function execute(options: Options): number {
  const { noBustRanges } = options.rulebook.tables;
  const row = inForce(noBustRanges, options.class, options.date);
  if (!row) {
    throw new UsageError(
      lookUp(noBustRanges, options.class)
        ? `class ${options.class} has no row for ${options.date}`
        : `class "${options.class}" is not one of ${Object.keys(noBustRanges).join(', ')}`,
    );
  }
  const review = formatReview(reviewTrade(options, row));
  if (options.json) return printJson({ ...review, method: row.method, unit: row.unit });

  const { bid, ask, level, outcome, price } = review;
  print([
    `Rule 588.G for ${options.class} on ${options.date} (unit: ${row.unit}; method: ${row.method})`,
    level === null
      ? 'The rule gives this class no range.'
      : `Reasonable market ${bid} at ${ask}; adjustment level ${level}.`,
    outcome === 'stands' ? `The trade stands at ${price}.` : `The trade is adjusted to ${price}.`,
    ...(row.note === undefined ? [] : [`Note on this row: ${row.note}.`]),
  ]);
  return 0;
}
