import { Partitioners, type Producer } from 'kafkajs';
import type { Topic } from '#libs/contracts';
import type { KafkaClient } from './client';

export interface OutgoingRecord {
  readonly key?: string;
  readonly partition?: number;
  readonly value: string | Buffer;
}

/** One send becomes one batch, which a broker takes only up to a megabyte by default. */
const BYTES_PER_SEND = 900_000;
const RECORD_OVERHEAD = 128;

function* sends(records: readonly OutgoingRecord[]): Generator<OutgoingRecord[]> {
  let send: OutgoingRecord[] = [];
  let bytes = 0;
  for (const record of records) {
    const size = Buffer.byteLength(record.value) + RECORD_OVERHEAD;
    if (bytes + size > BYTES_PER_SEND && send.length > 0) {
      yield send;
      [send, bytes] = [[], 0];
    }
    send.push(record);
    bytes += size;
  }
  if (send.length > 0) yield send;
}

/**
 * Sends in order, at least once. kafkajs's idempotent producer can lose the send that follows a failed
 * one, so this uses a plain producer, keeps one send in flight, and discards it after any failure.
 */
export class Publisher {
  private producer: Producer | undefined;

  constructor(private readonly client: KafkaClient) {}

  /** Sends a few records to a topic's first partition, and disconnects. */
  static async sendOnce(client: KafkaClient, topic: Topic, values: readonly Buffer[]): Promise<void> {
    const publisher = new Publisher(client);
    await publisher.send(
      topic,
      values.map((value) => ({ partition: 0, value })),
    );
    await publisher.close();
  }

  async send(topic: Topic, records: readonly OutgoingRecord[]): Promise<void> {
    try {
      const producer = this.producer ?? (await this.connect());
      for (const messages of sends(records)) {
        await producer.send({ topic: this.client.nameOf(topic), acks: -1, timeout: 15_000, messages });
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = undefined;
    await producer?.disconnect();
  }

  private async connect(): Promise<Producer> {
    this.producer = this.client.kafka.producer({
      idempotent: false,
      maxInFlightRequests: 1,
      retry: { retries: 0 },
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    await this.producer.connect();
    return this.producer;
  }
}
