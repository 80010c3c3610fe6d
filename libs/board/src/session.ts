import { z } from 'zod';

export const session = z.object({
  user: z.object({ name: z.string(), isDesignee: z.boolean(), member: z.string().optional() }).optional(),
  feed: z.enum(['live', 'behind', 'incomplete', 'disconnected', 'report']),
  rehearsal: z.boolean(),
  /** The real time, a rehearsal's, or that at which a report ends. */
  now: z.string(),
  /** Changes whenever a view may have. */
  revision: z.int(),
});
export type Session = z.infer<typeof session>;
