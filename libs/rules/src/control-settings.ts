/** Checks against slips. Each is off where it is absent or null. */
export interface Controls {
  /** A final price that is further than this from the last sound one is held. */
  readonly settlementMovePercent?: string | null;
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
