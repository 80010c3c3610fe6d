import type { EntityManager } from 'typeorm';

/** `watermark`: the engine has work. `outbox`: the relay has. A signal only saves waiting; none is relied on. */
export type Signal = 'watermark' | 'outbox';

/** Delivered when the transaction commits. */
export async function notify(tx: EntityManager, signal: Signal): Promise<void> {
  await tx.query(`notify expiry_${signal}`);
}
