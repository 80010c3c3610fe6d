import { z } from 'zod';
import { type Controls, decimal } from '#libs/rules';
import { clock, positivePrice as amount, text, whole } from './values';

export const controls: z.ZodType<Controls> = z.strictObject({
  settlementMovePercent: amount.nullish(),
  optionSettlementDollars: amount.nullish(),
  monthsApartDollars: amount.nullish(),
  secondSource: text.nullish(),
  strikeTimes: amount.refine((times) => decimal(times).gt(1), 'must be above 1').nullish(),
  revisionMinutes: whole(0, 1440).nullish(),
  lastClose: clock.nullish(),
  newCropMonths: whole(12, 120).nullish(),
  newCropWeeks: whole(1, 52).nullish(),
  listedYears: whole(1, 200).nullish(),
  restatements: z.boolean().optional(),
  warnings: z.boolean().optional(),
  statements: z.boolean().optional(),
});
