import type { DataOf } from '#libs/contracts';
import { formatMoney, Refusal, seriesOf, variationOf } from '#libs/rules';
import type { Request } from '../../stored';
import { decisionOn, moneynessOf } from '../night/exercises';
import { heldOn } from '../positions/dated-positions';
import { settlementsOn } from '../prices/prices';
import type { Subject } from '../subject';

/** Contracts exercised without a correction and with it, and the variation that the account gains by it. */
export interface Cost {
  readonly without: number;
  readonly with: number;
  readonly dollars: string;
}

/** On a position of `long`. Without the day's prices it cannot be told. */
export function costOf(subject: Subject, correction: Request, long: number): Cost | undefined {
  const { date } = correction;
  const prices = settlementsOn(subject, date);
  if (!prices) return undefined;
  const series = moneynessOf(correction, prices);
  const instruction = { ...correction, basis: 'correction' } as const;
  const without = decisionOn(subject, date, series, correction, long).exercised;
  const corrected = decisionOn(subject, date, series, correction, long, { instruction }).exercised;
  const dollars = variationOf(seriesOf(correction), prices, subject.terms).times(corrected - without);
  return { without, with: corrected, dollars: formatMoney(dollars) };
}

/** A decision may say what its designee was shown. */
export function checkAsShown(
  subject: Subject,
  correction: Request,
  shown: DataOf<'correction.decided'>,
): Refusal | undefined {
  const cost = costOf(subject, correction, heldOn(subject, correction.date, correction, correction).long);
  const now = { contracts: cost && cost.with - cost.without, dollars: cost?.dollars ?? null };
  const differs = (field: keyof typeof now) => shown[field] !== undefined && shown[field] !== now[field];
  if (!subject.behaviours.refusesStaleActs || !(differs('contracts') || differs('dollars'))) return undefined;
  const effect = cost
    ? `would now exercise ${cost.with} in place of ${cost.without}, for ${cost.dollars} dollars`
    : 'has no prices yet';
  return new Refusal(
    'stale',
    `correction "${correction.input}" ${effect}, which is not what was shown; decide it again`,
  );
}
