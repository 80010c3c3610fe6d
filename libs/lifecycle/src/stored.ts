import { z } from 'zod';
import { schemas, values } from '#libs/contracts';
import type { Terms } from '#libs/rules';

// The shapes that outlive a process. Every later release must go on reading them.

const text = z.string();
const instant = z.int();

export const storedTerms: z.ZodType<Terms> = z.object({
  product: text,
  expiry: text,
  lastTradingDay: text,
  underlying: z.array(z.object({ future: text, month: text })),
  dollarsPerCent: text,
  calendar: schemas.calendar,
  ...schemas.productTerms,
});

/** Deadlines that a designee has moved, by day. */
export const storedMoves = z.record(
  text,
  z.object({ cutoffAt: instant.optional(), finalAt: instant.optional() }),
);

const timetable = z.object({ closures: z.array(text), moves: storedMoves });
export type Timetable = z.infer<typeof timetable>;

const night = z.object({
  date: text,
  phase: z.enum(['open', 'window', 'waiting']),
  cutoffAt: instant,
  finalAt: instant,
  preliminarySent: z.boolean(),
  /** The alert codes last raised for a wait. */
  waitingFor: z.array(text),
});

/** One day's cutoff, window and final processing, until that is done. */
export type Night = z.infer<typeof night>;

export const subjectState = z.object({
  terms: storedTerms,
  tables: schemas.tables,
  drawVersion: z.literal(1),
  drawKey: text,
  timetable,
  /** The last trading day, after any postponement. */
  expiryDay: text,
  /** In date order. The expiry is the last, so a subject with none is closed. */
  nights: z.array(night),
  finishedDays: z.array(text),
  /** Longs minus shorts, in the series where they differ. */
  imbalance: z.record(text, z.int()),
  /** The first day for which its strike listing is known. */
  listedFrom: text.nullable(),
  premiumDue: z.object({ date: text, at: instant }).nullable(),
  exposureDueAt: instant.nullable(),
  openedAt: instant,
  lastInputAt: instant,
  clock: instant,
  sequence: z.int(),
  chain: text,
  digest: text,
});
export type SubjectState = z.infer<typeof subjectState>;

export const storedSettlement = z.object({ future: text, month: text, date: text, price: text });
export type Settlement = z.infer<typeof storedSettlement>;

const instruction = z.object({
  input: text,
  date: text,
  right: values.right,
  strike: text,
  member: text,
  account: text,
  action: values.action,
  quantity: z.int(),
});

export const storedInstruction = instruction.extend({ basis: z.enum(['instruction', 'correction']) });
export type StandingInstruction = z.infer<typeof storedInstruction>;

export const storedCorrection = instruction.extend({
  reason: values.correctionReason,
  status: z.enum(['pending', 'accepted', 'declined', 'lapsed']),
  /** The sequence number of its `correction.pending`. */
  sequence: z.int(),
});
export type Correction = z.infer<typeof storedCorrection>;

/** What has happened to a trade since it was booked. */
export const storedAmendment = z.object({ busted: z.boolean(), premium: text.optional() });

/** The day's premium so far of one member's accounts, in cents. One entry for each account would be slow to save. */
export const storedPremiums = z
  .object({ member: text, accounts: z.array(z.tuple([text, text])) })
  .transform(({ member, accounts }) => ({
    member,
    accounts: new Map(accounts.map(([account, cents]) => [account, { cents: BigInt(cents) }])),
  }));

export function writePremiums({
  member,
  accounts,
}: z.output<typeof storedPremiums>): z.input<typeof storedPremiums> {
  return { member, accounts: [...accounts].map(([account, { cents }]) => [account, String(cents)]) };
}

/** A series' latest settlements, oldest first. */
export const storedOptionSettlements = z.array(
  z.object({ date: text, premium: text, delta: text.optional() }),
);

/** The day from which a strike is listed. */
export const storedStrike = text;
