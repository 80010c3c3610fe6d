import { secretOfStoredKey } from '#libs/legacy';
import { drawCommitment, drawKeyFrom } from '#libs/rules';
import { type Database, openSubjectKeys, replaceStoredKey } from '#libs/store';

/**
 * Takes out of the database each key that an earlier release stored and that can be worked out again. Says which open
 * subjects still have theirs there, and which could not be drawn, long before their night finds out.
 */
export async function checkDrawKeys(
  database: Database,
  secrets: readonly string[],
): Promise<{ exposed: string[]; keyless: string[] }> {
  const found = { exposed: [] as string[], keyless: [] as string[] };
  for (const { name, secretId, storedKey } of await openSubjectKeys(database.manager)) {
    if (storedKey === null) {
      if (drawKeyFrom(secrets, name, secretId ?? '') === undefined) found.keyless.push(name);
      continue;
    }
    const source = secretOfStoredKey(secrets, name, storedKey);
    if (source === undefined) found.exposed.push(name);
    else
      await database.transaction((tx) =>
        replaceStoredKey(tx, name, { secretId: source, commitment: drawCommitment(storedKey) }),
      );
  }
  return found;
}
