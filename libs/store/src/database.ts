import 'reflect-metadata';
import { TypeOverrides, types } from 'pg';
import { DataSource, type EntityManager, MigrationExecutor } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { ENTITIES } from './entities';

/** A transaction, passed explicitly to every query. */
export type Tx = EntityManager;

export const AdvisoryLock = { migration: 7_100_001, watermark: 7_100_002 } as const;

/** A process that freezes inside a transaction loses its locks after this long. */
const IDLE_TRANSACTION_LIMIT = '30s';

function wholeNumber(text: string): number {
  const value = Number(text);
  if (!Number.isSafeInteger(value)) throw new RangeError(`${text} is too large to be counted exactly`);
  return value;
}

export class Database {
  private constructor(readonly dataSource: DataSource) {}

  /** Connects, and brings the schema up to date. Without `upgrade`, one that older services may be using stays as it is. */
  static async open(url: string, { upgrade = true } = {}): Promise<Database> {
    const parsers = new TypeOverrides();
    parsers.setTypeParser(types.builtins.INT8, wholeNumber);
    const dataSource = new DataSource({
      type: 'postgres',
      url,
      applicationName: 'clearing-expiry',
      entities: ENTITIES,
      migrations: MIGRATIONS,
      connectTimeoutMS: 10_000,
      installExtensions: false,
      extra: {
        types: parsers,
        keepAlive: true,
        options: `-c jit=off -c idle_in_transaction_session_timeout=${IDLE_TRANSACTION_LIMIT}`,
      },
    });
    const database = new Database(await dataSource.initialize());
    await database.migrate(upgrade).catch(async (error: unknown) => {
      await database.close();
      throw error;
    });
    return database;
  }

  /** For single statements that need no transaction. */
  get manager(): Tx {
    return this.dataSource.manager;
  }

  transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.dataSource.transaction(work);
  }

  async close(): Promise<void> {
    if (this.dataSource.isInitialized) await this.dataSource.destroy();
  }

  /** Replicas that start together queue on the lock; all but the first find nothing left to do. */
  private migrate(upgrade: boolean): Promise<void> {
    return this.transaction(async (tx) => {
      await tx.query('select pg_advisory_xact_lock($1)', [AdvisoryLock.migration]);
      const migrations = new MigrationExecutor(this.dataSource, tx.queryRunner);
      if (upgrade || (await migrations.getExecutedMigrations()).length === 0)
        await migrations.executePendingMigrations();
    });
  }
}
