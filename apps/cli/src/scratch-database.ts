import { removeServersOnSignal, startPostgres } from '#libs/local-servers';
import { keepHeapSmall } from '#libs/settings';
import { Database, type Seed } from '#libs/store';

/** Lends a database on a PostgreSQL server of its own that is gone afterwards, whatever happens. */
export async function withScratchDatabase<T>(
  work: (database: Database) => Promise<T>,
  seed?: Seed,
): Promise<T> {
  keepHeapSmall();
  const interrupted = new AbortController();
  removeServersOnSignal(() => Promise.resolve(interrupted.abort()));
  const { url, server } = await startPostgres();
  let database: Database | undefined;
  try {
    database = await Database.open(url, { seed });
    return await work(database);
  } catch (error) {
    // The lost connection is no news then, and the signal's handler ends the process.
    if (interrupted.signal.aborted) await new Promise(() => undefined);
    throw error;
  } finally {
    await database?.close();
    await server.remove();
  }
}
