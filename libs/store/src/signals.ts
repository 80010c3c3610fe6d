import { Client } from 'pg';
import type { Tx } from './database';

/** `watermark`: the engine has work. `outbox`: the relay has. A signal only saves waiting; none is relied on. */
export type Signal = 'watermark' | 'outbox';

/** Delivered when the transaction commits. */
export async function notify(tx: Tx, signal: Signal): Promise<void> {
  await tx.query(`notify expiry_${signal}`);
}

export class Listener {
  private client: Client | undefined;

  constructor(
    private readonly url: string,
    private readonly signal: Signal,
    private readonly onSignal: () => void,
  ) {}

  /** Connects, unless it is connected. */
  async listen(): Promise<void> {
    if (this.client) return;
    const client = new Client({
      connectionString: this.url,
      application_name: 'clearing-expiry',
      keepAlive: true,
      connectionTimeoutMillis: 10_000,
    });
    client.on('notification', this.onSignal).on('error', () => void this.drop(client));
    try {
      await client.connect();
      await client.query(`listen expiry_${this.signal}`);
      this.client = client;
    } catch (error) {
      await this.drop(client);
      throw error;
    }
  }

  async close(): Promise<void> {
    if (this.client) await this.drop(this.client);
  }

  private drop(client: Client): Promise<void> {
    if (this.client === client) this.client = undefined;
    return client.end();
  }
}
