import type { Instant } from '#libs/rules';
import { AdvisoryLock, type Tx } from './database';
import { ClockRow, ONLY_ROW } from './entities';

export function readClock(tx: Tx): Promise<ClockRow> {
  return tx.findOneByOrFail(ClockRow, ONLY_ROW);
}

/** Sets the mode if none is set, and returns the one in force. */
export async function claimMode(tx: Tx, mode: string): Promise<string | null> {
  await tx.query('update clock set mode = $1 where mode is null', [mode]);
  return (await readClock(tx)).mode;
}

/** Returns the watermark, and keeps it from moving until the transaction ends. */
export async function holdWatermark(tx: Tx): Promise<Instant> {
  await tx.query('select pg_advisory_xact_lock_shared($1)', [AdvisoryLock.watermark]);
  return (await readClock(tx)).watermark;
}

/** Waits for the batches that hold the old watermark, so that none lands behind the new one. */
export async function raiseWatermark(tx: Tx, to: Instant): Promise<void> {
  await tx.query('select pg_advisory_xact_lock($1)', [AdvisoryLock.watermark]);
  await tx.query('update clock set watermark = $1 where watermark < $1', [to]);
}

export async function raiseRehearsalTime(tx: Tx, to: Instant): Promise<void> {
  await tx.query('update clock set rehearsal_time = $1 where rehearsal_time < $1', [to]);
}

export async function databaseTime(tx: Tx): Promise<Instant> {
  const [row] = await tx.query<[{ now: number }]>(
    'select floor(extract(epoch from clock_timestamp()) * 1000)::bigint as now',
  );
  return row.now;
}
