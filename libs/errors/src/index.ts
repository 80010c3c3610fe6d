/** A wrong call, a wrong setting or a file that cannot be opened. The command exits with 2. */
export class UsageError extends Error {}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A refused connection to a name with several addresses has no message of its own.
  return (
    error.message || (error instanceof AggregateError ? error.errors.map(messageOf).join('; ') : error.name)
  );
}
