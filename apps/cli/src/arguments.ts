import { InvalidArgumentError } from 'commander';
import type { z } from 'zod';
import { values } from '#libs/contracts';
import { decimal, type Rulebook } from '#libs/rules';

/** What every command is given besides its own flags. */
export interface CommonOptions {
  readonly rulebook: Rulebook;
}

function checkedBy<T>(schema: z.ZodType<T>): (text: string) => T {
  return (text) => {
    const parsed = schema.safeParse(text);
    if (!parsed.success) throw new InvalidArgumentError(`It ${parsed.error.issues[0]?.message}.`);
    return parsed.data;
  };
}

/** Readers for the values of flags. They accept what an input would. */
export const argument = {
  text: checkedBy(values.text),
  day: checkedBy(values.day),
  month: checkedBy(values.month),
  time: checkedBy(values.time.transform((time) => Date.parse(time))),
  price: checkedBy(values.price.transform(decimal)),
  premium: checkedBy(values.premium.transform(decimal)),
  positivePrice: checkedBy(values.positivePrice.transform(decimal)),
  delta: checkedBy(values.delta.transform(decimal)),
  money: checkedBy(values.money),
  whole: checkedBy(values.text.regex(/^-?\d{1,15}$/, 'must be a whole number').transform(Number)),
  count: checkedBy(
    values.text.regex(/^[1-9]\d{0,8}$/, 'must be a whole number above zero').transform(Number),
  ),
};
