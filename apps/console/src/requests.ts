import { z } from 'zod';
import { ACTS, values } from '#libs/contracts';

export const subjectQuery = z.object({ subject: values.text });
export const searchQuery = subjectQuery.extend({ query: z.string().max(200).default('') });
export const pageQuery = searchQuery.extend({
  offset: z
    .string()
    .regex(/^\d{1,9}$/, 'must be a whole number')
    .default('0'),
});

// A body with `by` is refused like any unknown field: who acts comes from the token.
export const decision = ACTS.decision.strict();
export const release = ACTS.release.strict();
export const scheduleChange = ACTS.scheduleChange.strict();
