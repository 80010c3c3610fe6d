import type { Tx } from './database';

/** `watermark`: the engine has work. `outbox`: the relay has. A signal only saves waiting; none is relied on. */
export type Signal = 'watermark' | 'outbox';

/** Delivered when the transaction commits. */
export async function notify(tx: Tx, signal: Signal): Promise<void> {
  await tx.query(`notify expiry_${signal}`);
}
