import { z } from 'zod';
import { ACTS, values } from '#libs/contracts';
import { lineOffset, searchWords } from '#libs/site';

export const subjectQuery = z.object({ subject: values.text });
export const searchQuery = subjectQuery.extend({ query: searchWords });
export const pageQuery = searchQuery.extend({
  offset: lineOffset.default('0'),
});

// A body with `by` is refused like any unknown field: who acts comes from the token.
export const decision = ACTS.decision.strict();
export const release = ACTS.release.strict();
export const scheduleChange = ACTS.scheduleChange.strict();
export const acknowledgements = z.strictObject({ alerts: z.array(values.text).min(1).max(50) });

export const answerQuery = z.object({ id: values.text, correction: values.text.optional() });
