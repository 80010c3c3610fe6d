import { z } from 'zod';
import { values } from '#libs/contracts';

// A body with `by` is refused like any unknown field: who acts comes from the token.

export const subjectQuery = z.object({ subject: values.text });
export const searchQuery = subjectQuery.extend({ query: z.string().max(200).default('') });
export const pageQuery = searchQuery.extend({
  offset: z
    .string()
    .regex(/^\d{1,9}$/, 'must be a whole number')
    .default('0'),
});

export const decision = z.strictObject({ correction: values.text, decision: z.enum(['accept', 'decline']) });

export const scheduleChange = z
  .strictObject({
    product: values.text,
    date: values.day,
    cutoffAt: values.time.optional(),
    finalAt: values.time.optional(),
  })
  .refine(
    ({ cutoffAt, finalAt }) => (cutoffAt ?? finalAt) !== undefined,
    'must have cutoffAt, finalAt or both',
  );
