import type { DrawKeys } from '#libs/lifecycle';
import { drawCommitment } from '#libs/rules';
import { adoptedSecretIds, type Database, openSubjectKeys, replaceStoredKey } from '#libs/store';

/** Undefined where that secret is not at hand. */
export type KnownKeys = (...asked: Parameters<DrawKeys>) => string | undefined;

/**
 * Takes out of the database each key that an earlier release stored and that can be worked out again. Says which open
 * subjects still have theirs there, and which could not be drawn, long before their night finds out.
 */
export async function checkDrawKeys(
  database: Database,
  keyOf: KnownKeys,
): Promise<{ exposed: string[]; keyless: string[] }> {
  const found = { exposed: [] as string[], keyless: [] as string[] };
  const secretIds = await adoptedSecretIds(database.manager);
  for (const { name, secretId, storedKey } of await openSubjectKeys(database.manager)) {
    if (storedKey === null) {
      if (keyOf(name, secretId ?? '') === undefined) found.keyless.push(name);
      continue;
    }
    const source = secretIds.find((id) => keyOf(name, id) === storedKey);
    if (source === undefined) found.exposed.push(name);
    else
      await database.transaction((tx) =>
        replaceStoredKey(tx, name, { secretId: source, commitment: drawCommitment(storedKey) }),
      );
  }
  return found;
}
