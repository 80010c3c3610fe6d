import { randomUUID } from 'node:crypto';
import { clockRecord, type DataOf, inputRecord, type InputType, readInput } from '#libs/contracts';
import type { Instant } from '#libs/rules';
import type { KafkaClient } from './client';
import { Publisher } from './publisher';
import { TopicReader } from './topic-reader';

/** How far a rehearsal's clock has been advanced. */
export class RehearsalClock {
  time: Instant = -1;
  private readonly reader: TopicReader;

  constructor(client: KafkaClient) {
    this.reader = new TopicReader(client, 'operations');
  }

  async readNew(): Promise<Instant> {
    for await (const { records } of this.reader.readNew()) {
      for (const { bytes } of records) {
        const read = readInput(bytes, { topic: 'operations' });
        if ('input' in read && read.input.type === 'clock.advanced')
          this.time = Math.max(this.time, Date.parse(read.input.data.to));
      }
    }
    return this.time;
  }

  close(): Promise<void> {
    return this.reader.close();
  }
}

export function rehearsalTime(client: KafkaClient): Promise<Instant> {
  const clock = new RehearsalClock(client);
  return clock.readNew().finally(() => clock.close());
}

const REHEARSAL_STEP_MS = 1_000;

/**
 * Sends one of a designee's acts to the operations topic, where a replay will find it, and returns its id.
 * In a rehearsal the clock moves on a second with it, since nothing takes effect while the clock stands.
 */
export async function sendOperation<Type extends InputType>(
  client: KafkaClient,
  rehearsal: boolean,
  type: Type,
  data: DataOf<Type>,
): Promise<string> {
  const id = randomUUID();
  const at = rehearsal ? (await rehearsalTime(client)) + REHEARSAL_STEP_MS : Date.now();
  const values = [inputRecord(id, type, at, data), ...(rehearsal ? [clockRecord(at)] : [])];
  await Publisher.sendOnce(client, 'operations', values);
  return id;
}
