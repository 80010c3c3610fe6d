import { z } from 'zod';

// What passes between the market and its subjects, besides inputs. These are stored too.

const text = z.string();

/** A fact that the engine writes itself. No topic can carry it. */
export const notice = z.object({
  id: text,
  type: z.literal('limit.breached'),
  data: z.object({ member: text, account: text, date: text, message: text }),
});
export type Notice = z.infer<typeof notice>;

/** Strikes that a fact causes to be listed. The market notes them on the fact. */
export const listings = z.array(
  z.object({
    subject: text,
    reason: z.enum(['opening', 'spread-traded']),
    from: text,
    strikes: z.array(text),
  }),
);
export type Listing = z.infer<typeof listings>[number];

/** A neighbouring month that has the same final price, and how far this one was `above` it the day before. */
export const twin = z.object({ month: text, above: text });

/** The months that a price gives a twin, or leaves without one. The market notes them on the fact. */
export const twins = z.array(z.object({ month: text, twin: twin.optional() }));
export type Twinning = z.infer<typeof twins>[number];

/** The prices that an expiring option's settlement allows its future. The market notes them on the fact. */
export const evidence = z.object({
  future: text,
  month: text,
  date: text,
  low: text.optional(),
  high: text.optional(),
});
export type Evidence = z.infer<typeof evidence>;

/** What a subject adds to accounts' positions in its futures. Amounts are long the first, short the second. */
export const exposure = z.object({
  at: z.int(),
  subject: text,
  underlying: z.array(z.object({ future: text, month: text })),
  /** Legs add to what came before. Options, in futures by delta, replace the subject's last figures. */
  kind: z.enum(['legs', 'options']),
  amounts: z.array(z.tuple([text, text, text])),
});
export type Exposure = z.infer<typeof exposure>;
