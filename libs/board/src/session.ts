import { z } from 'zod';
import { CORE_SERVICES } from '#libs/contracts';

const serviceState = z.enum(['running', 'stopped', 'unknown']);
export type ServiceState = z.infer<typeof serviceState>;

const serviceStates = z.record(z.enum(CORE_SERVICES), serviceState);
export type ServiceStates = z.infer<typeof serviceStates>;

export const session = z.object({
  user: z.object({ name: z.string(), isDesignee: z.boolean(), member: z.string().optional() }).optional(),
  feed: z.enum(['live', 'behind', 'incomplete', 'disconnected', 'report']),
  /** A report has none. */
  figures: z
    .enum(['current', 'stale', 'unknown'])
    .optional()
    .describe('Stale if a service has stopped, and current if all are running and the feed is live.'),
  services: serviceStates.optional().describe('Only the console gives these.'),
  rehearsal: z.boolean(),
  /** The real time, a rehearsal's, or that at which a report ends. */
  now: z.string(),
  /** Changes whenever a view may have. */
  revision: z.int(),
});
export type Session = z.infer<typeof session>;

export function figuresOf(services: ServiceStates, feed: Session['feed']): Session['figures'] {
  const states = Object.values(services);
  if (states.includes('stopped')) return 'stale';
  return states.includes('unknown') || feed !== 'live' ? 'unknown' : 'current';
}
