import { z } from 'zod';
import type { PackedLines } from './line-store';

// What the page shows. The console serves these, and a report holds them.

const text = z.string();
const count = z.int();

const day = z.object({
  date: text,
  phase: z.enum(['open', 'window', 'waiting', 'final']),
  cutoffAt: text,
  finalAt: text,
  completedAt: text.optional(),
  waitingFor: z.array(text),
});
export type DayView = z.infer<typeof day>;

const correction = z.object({
  id: text,
  subject: text,
  time: text,
  member: text,
  account: text,
  series: text,
  action: text,
  quantity: count,
  reason: text,
  status: z.enum(['pending', 'accepted', 'declined', 'lapsed']),
  by: text.optional(),
  /** Contracts exercised without it and with it, and the variation that the account gains by it. Absent without prices. */
  effect: z.object({ without: count, with: count, dollars: text }).optional(),
});
export type CorrectionView = z.infer<typeof correction>;

const hold = z.object({
  product: text,
  expiry: text,
  code: text,
  /** Of its last alert. */
  time: text,
  message: text,
  dollars: text.optional(),
});
export type HoldView = z.infer<typeof hold>;

const notice = z.object({
  id: text,
  time: text.optional(),
  kind: z.enum(['alert', 'refusal', 'dead letter']),
  subject: text.optional(),
  code: text,
  message: text,
});
export type NoticeView = z.infer<typeof notice>;

export const overview = z.object({
  subjects: z.array(z.object({ name: text, product: text, day, verifies: z.boolean() })),
  holds: z.array(hold),
  pending: z.array(correction),
  /** The latest of each kind, newest first. */
  notices: z.array(notice),
  counts: z.object({ alert: count, refusal: count, 'dead letter': count }),
  /** What is wrong with the events themselves. */
  faults: z.array(text),
});
export type Overview = z.infer<typeof overview>;

const bar = z.object({
  right: z.enum(['call', 'put']),
  strike: text,
  long: count,
  exercised: count,
  inTheMoney: z.boolean(),
  /** Contracts abandoned in the money, or exercised out of it. */
  contrary: count,
});
export type Bar = z.infer<typeof bar>;

export const subjectView = z.object({
  name: text,
  /** The day and stage of the latest results, which the chart shows. */
  results: z
    .object({
      date: text,
      stage: z.enum(['preliminary', 'final']),
      underlyingPrice: text,
      bars: z.array(bar),
    })
    .optional(),
  settlements: z.array(z.object({ future: text, price: text })),
  totals: z.object({ assigned: count, legs: count, variation: text }).optional(),
  corrections: z.array(correction),
  draw: z.object({ commitment: text, key: text.optional(), repeated: count }),
});
export type SubjectView = z.infer<typeof subjectView>;

export const resultsPage = z.object({
  total: count,
  /** Dollars that all the matching lines collect. */
  variation: text,
  premium: text,
  lines: z.array(
    z.object({
      date: text,
      subject: text,
      member: text,
      account: text,
      kind: z.enum(['preliminary', 'exercise', 'assignment', 'leg', 'premium']),
      right: text.optional(),
      strike: text.optional(),
      position: count.optional(),
      quantity: count.optional(),
      /** What the first preliminary result exercised, where a restated or the final one differs. */
      preliminary: count.optional(),
      origin: text.optional(),
      side: text.optional(),
      future: text.optional(),
      month: text.optional(),
      price: text.optional(),
      amount: text.optional(),
    }),
  ),
});
export type ResultsPage = z.infer<typeof resultsPage>;
export type ResultLine = ResultsPage['lines'][number];

export const session = z.object({
  user: z.object({ name: text, isDesignee: z.boolean() }).optional(),
  feed: z.enum(['live', 'behind', 'disconnected', 'report']),
  rehearsal: z.boolean(),
  /** The real time, a rehearsal's, or that at which a report ends. */
  now: text,
  /** Rises whenever a view may have changed. */
  revision: count,
});
export type Session = z.infer<typeof session>;

/** Everything that a report's page needs. */
export interface Snapshot {
  readonly session: Session;
  readonly overview: Overview;
  readonly subjects: Readonly<Record<string, { view: SubjectView; lines: PackedLines }>>;
}
