import { Environment } from '#libs/settings';
import { Database } from '#libs/store';

/** An upgrade can stop older services, so it happens only for a command that cannot do without. */
export async function withLiveDatabase<T>(
  work: (database: Database) => Promise<T> | T,
  { upgrade = false } = {},
): Promise<T> {
  const database = await Database.open(new Environment().databaseUrl, { upgrade });
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
