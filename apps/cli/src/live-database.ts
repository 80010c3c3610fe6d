import { Environment } from '#libs/settings';
import { Database } from '#libs/store';

export async function withLiveDatabase<T>(work: (database: Database) => Promise<T> | T): Promise<T> {
  const database = await Database.open(new Environment().databaseUrl);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
