/** Checks against slips. Each is off where it is absent or null. */
export interface Controls {
  /** A final price that is further than this from the last sound one is held. More is allowed after more days. */
  readonly settlementMovePercent?: string | null;
  /** A final price is held if the day's option settlements contradict it by this much a contract, or more. */
  readonly optionSettlementDollars?: string | null;
  /** Neighbouring months with the same final price are held if they were this much a contract apart the day before. */
  readonly monthsApartDollars?: string | null;
  /** A night waits until this `source` has confirmed each of its prices. */
  readonly secondSource?: string | null;
  /** A strike is held if its future would have to be this many times higher or lower to reach it. */
  readonly strikeTimes?: string | null;
  /** From a revised price that changes a result to final processing, at least. */
  readonly revisionMinutes?: number | null;
  /** `HH:mm` in Chicago: no trade is made later on a last trading day. */
  readonly lastClose?: string | null;
  /** How far ahead expiries are listed: new crop monthlies, new crop weeklies, and the rest. */
  readonly newCropMonths?: number | null;
  readonly newCropWeeks?: number | null;
  readonly listedYears?: number | null;
  /** These three switch behaviours, and behaviours.ts says which. */
  readonly restatements?: boolean;
  readonly warnings?: boolean;
  readonly statements?: boolean;
}

export const DEFAULT_CONTROLS: Controls = {
  settlementMovePercent: '15',
  optionSettlementDollars: '50',
  monthsApartDollars: '200',
  secondSource: null,
  strikeTimes: '5',
  revisionMinutes: 15,
  lastClose: '14:00',
  newCropMonths: 24,
  newCropWeeks: 3,
  listedYears: 5,
  restatements: true,
  warnings: true,
  statements: true,
};
