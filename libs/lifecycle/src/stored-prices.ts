import { z } from 'zod';
import { twin } from './notices';

// The prices among the shapes of stored.ts.

const text = z.string();

/** A contract's price that is not final. */
export const storedPreliminary = z.object({ future: text, month: text, date: text, price: text });
export type Preliminary = z.infer<typeof storedPreliminary>;

/** A contract's price as another source has it. */
export const storedConfirmation = storedPreliminary.extend({ source: text });
export type Confirmation = z.infer<typeof storedConfirmation>;

export const storedSettlement = z.object({
  future: text,
  month: text,
  date: text,
  price: text,
  /** Set where it is far from the last sound price, which may be of the same day. */
  doubt: z
    .object({
      lastSound: text,
      soundThatDay: text.optional(),
      /** The day of `lastSound`, if that is older than the day before. */
      since: text.optional(),
      isPreliminary: z.literal(true).optional(),
    })
    .optional(),
  twin: twin.optional(),
});
export type Settlement = z.infer<typeof storedSettlement>;

/** A series' latest settlements, oldest first. */
export const storedOptionSettlements = z.array(
  z.object({ date: text, premium: text, delta: text.optional() }),
);
