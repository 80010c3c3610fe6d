import type { z } from 'zod';

const SHOWN_ISSUES = 5;
const SHOWN_CHARACTERS = 60;

/** A sender's value as it appears in a message: quoted, escaped and cut short. */
export function quote(value: unknown): string {
  const characters = Array.from(JSON.stringify(value));
  return characters.slice(0, SHOWN_CHARACTERS).join('') + (characters.length > SHOWN_CHARACTERS ? '…' : '');
}

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>(
    (parent, key) => (typeof parent === 'object' && parent !== null ? Reflect.get(parent, key) : undefined),
    root,
  );
}

function expectation(issue: z.core.$ZodIssue): string {
  if (issue.message.startsWith('must ')) return issue.message;
  switch (issue.code) {
    case 'invalid_type':
      return `must be of type ${issue.expected === 'record' ? 'object' : issue.expected}`;
    case 'invalid_value':
      return `must be one of ${issue.values.map(quote).join(', ')}`;
    case 'invalid_key':
      return issue.issues.map((inner) => `is a name that ${expectation(inner)}`).join(' and ');
    case 'unrecognized_keys':
      return `has no setting ${issue.keys.map(quote).join(' or ')}`;
    default:
      return `is not valid (${issue.message})`;
  }
}

/** Names each faulty field, what it should be and what it was. */
export function describeIssues(error: z.ZodError, root: unknown): string {
  const faults = error.issues.map((issue) => {
    const field = issue.path.join('.') || 'the top level';
    const found = valueAt(root, issue.path);
    if (found === undefined && issue.code !== 'custom') return `${field} is missing`;
    const worthShowing = found === null || (typeof found !== 'object' && found !== undefined);
    return `${field} ${expectation(issue)}${worthShowing ? `, not ${quote(found)}` : ''}`;
  });
  return [...new Set(faults)].slice(0, SHOWN_ISSUES).join('; ');
}
