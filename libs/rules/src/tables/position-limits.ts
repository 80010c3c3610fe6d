import type { DatedTable } from './dated';

/** Contracts, net long or net short. */
export interface PositionLimits {
  readonly spotMonth: number;
  readonly singleMonth: number;
  readonly allMonths: number;
}

/**
 * 10N01.F, dated by the launch of the first spread option; both texts of the chapter give those figures. The later rows
 * are the CFTC's federal limits, which CBOT took over on the day that they came into force.
 */
export const POSITION_LIMITS: DatedTable<PositionLimits> = {
  ZC: [
    { from: '2010-07-26', spotMonth: 600, singleMonth: 13_500, allMonths: 22_000 },
    { from: '2021-03-15', spotMonth: 1_200, singleMonth: 57_800, allMonths: 57_800 },
  ],
  ZW: [
    { from: '2010-07-26', spotMonth: 600, singleMonth: 5_000, allMonths: 6_500 },
    { from: '2021-03-15', spotMonth: 1_200, singleMonth: 19_300, allMonths: 19_300 },
  ],
  ZS: [{ from: '2021-03-15', spotMonth: 1_200, singleMonth: 27_300, allMonths: 27_300 }],
  KE: [{ from: '2021-03-15', spotMonth: 1_200, singleMonth: 12_000, allMonths: 12_000 }],
  ZM: [{ from: '2021-03-15', spotMonth: 1_500, singleMonth: 16_900, allMonths: 16_900 }],
  ZO: [{ from: '2021-03-15', spotMonth: 600, singleMonth: 2_000, allMonths: 2_000 }],
};
