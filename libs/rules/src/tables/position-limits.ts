import type { DatedTable } from './dated';

/** Contracts, net long or net short. */
export interface PositionLimits {
  readonly spotMonth: number;
  readonly singleMonth: number;
  readonly allMonths: number;
}

/** 10N01.F, dated by the launch of the first spread option. Both texts of the chapter give these figures. */
export const POSITION_LIMITS: DatedTable<PositionLimits> = {
  ZC: [{ from: '2010-07-26', spotMonth: 600, singleMonth: 13_500, allMonths: 22_000 }],
  ZW: [{ from: '2010-07-26', spotMonth: 600, singleMonth: 5_000, allMonths: 6_500 }],
};
