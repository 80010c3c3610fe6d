import { createHmac } from 'node:crypto';
import { deriveDrawKey } from './draw';

/** Names a secret without telling more of it than a draw commitment does. */
export function secretIdOf(secret: string): string {
  return createHmac('sha256', secret).update('clearing-expiry/secret-id').digest('hex').slice(0, 16);
}

/** The draw key of a subject that opens while the secret `secretId` is in force, if that one is at hand. */
export function drawKeyFrom(
  secrets: readonly string[],
  subject: string,
  secretId: string,
): string | undefined {
  const secret = secrets.find((candidate) => secretIdOf(candidate) === secretId);
  return secret === undefined ? undefined : deriveDrawKey(secret, subject);
}
