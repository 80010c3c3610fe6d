import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch, Consumer, EachBatchPayload } from 'kafkajs';
import { INPUT_TOPICS, type InputTopic } from '#libs/contracts';
import type { InputBatch, SourceStart } from '#libs/records';
import type { KafkaClient } from './client';
import type { PackedBatch } from './fetch-response';
import { laneOf } from './lanes';
import { unpackFrom } from './records';
import { withAdmin } from './topics';

/** Both return the position to read on from. Whoever stores the records knows it; the group does not. */
export interface BatchHandler {
  resume(start: SourceStart): Promise<number>;
  store(batch: InputBatch): Promise<number>;
}

/** What kafkajs's batches hold beyond their declared type. */
interface FetchedBatch extends Omit<Batch, 'messages'> {
  readonly fetchedOffset: string;
  readonly messages: PackedBatch[];
}

const STORES_AT_ONCE = 4;
const DAMAGED_MS = 1_000;

/** One membership of the consumer group. It ends at the first failure, and is never restarted. */
export class BatchConsumer {
  private readonly consumer: Consumer;
  private readonly topics: Map<string, InputTopic>;
  /** By lane. These never reject. */
  private readonly storing = new Map<number, Promise<unknown>>();
  private joins = 0;

  constructor(
    private readonly client: KafkaClient,
    private readonly handler: BatchHandler,
    private readonly onFailure: (error: unknown) => void,
    /** Called between batches and while idle, but not while a handler hangs. */
    private readonly onHeartbeat: () => void,
  ) {
    this.topics = new Map(INPUT_TOPICS.map((topic) => [client.nameOf(topic), topic]));
    this.consumer = client.kafka.consumer({
      groupId: client.groupId,
      allowAutoTopicCreation: false,
      sessionTimeout: 10_000,
      rebalanceTimeout: 15_000,
      heartbeatInterval: 1_500,
      maxWaitTimeInMs: 1_000,
      maxBytesPerPartition: 1_048_576,
      maxBytes: 4_194_304,
      metadataMaxAge: 3_000,
      retry: { retries: 2, restartOnFailure: () => Promise.resolve(false) },
    });
  }

  async start(): Promise<void> {
    const { consumer } = this;
    consumer.on(consumer.events.CRASH, ({ payload }) => this.onFailure(payload.error));
    consumer.on(consumer.events.HEARTBEAT, () => {
      if (consumer.paused().length === 0) this.onHeartbeat();
    });
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      this.seekToStored(payload.memberAssignment).catch(this.onFailure);
    });
    await consumer.connect();
    await consumer.subscribe({ topics: [...this.topics.keys()], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: STORES_AT_ONCE,
      eachBatch: (batch) => this.take(batch),
    });
  }

  async stop(): Promise<void> {
    await this.consumer.disconnect();
    await Promise.all(this.storing.values());
  }

  private describe(name: string, partition: number) {
    const topic = this.topics.get(name);
    if (!topic) throw new RangeError(`${name} is not an input topic`);
    return { topic, lane: laneOf(topic, partition), source: { topic: name, partition } };
  }

  /** kafkajs does not await this, so it pauses at once; nothing is fetched from the group's own offsets. */
  private async seekToStored(assignment: Record<string, number[]>): Promise<void> {
    const join = ++this.joins;
    const everything = [...this.topics.keys()].map((topic) => ({ topic }));
    this.consumer.pause(everything);
    await withAdmin(this.client, async (admin) => {
      for (const [topic, partitions] of Object.entries(assignment)) {
        for (const { partition, low } of await admin.fetchTopicOffsets(topic)) {
          if (!partitions.includes(partition)) continue;
          const offset = await this.handler.resume({
            ...this.describe(topic, partition),
            first: Number(low),
          });
          this.consumer.seek({ topic, partition, offset: String(offset) });
        }
      }
    });
    if (join === this.joins) this.consumer.resume(everything);
  }

  /**
   * kafkajs fetches only when every handler has returned, so in a backlog this returns while the batch is still
   * being stored. Reading ahead is safe, since a batch that is not the next one is never stored.
   */
  private async take(payload: EachBatchPayload): Promise<void> {
    const batch = payload.batch as Omit<Batch, 'messages'> as FetchedBatch;
    const { topic, partition } = batch;
    const { lane } = this.describe(topic, partition);
    while (this.storing.has(lane) || this.storing.size >= STORES_AT_ONCE)
      await Promise.race(this.storing.values());
    if (payload.isStale()) return;

    const from = Number(batch.fetchedOffset);
    const unpacked = { ...this.describe(topic, partition), ...unpackFrom(from, batch.messages) };
    payload.resolveOffset(String(unpacked.next - 1));
    const stored = this.store(unpacked, batch);
    this.storing.set(
      lane,
      stored.catch(this.onFailure).finally(() => this.storing.delete(lane)),
    );
    const offset = String(unpacked.next >= Number(batch.highWatermark) ? await stored : from);
    // Only for those who watch the group's lag.
    await payload.commitOffsetsIfNecessary({ topics: [{ topic, partitions: [{ partition, offset }] }] });
  }

  private async store(batch: InputBatch, { topic, partition }: FetchedBatch): Promise<number> {
    const stored = await this.handler.store(batch);
    if (stored === batch.next) return stored;
    // A damaged batch is fetched again until a sound copy comes, and the other partitions go on.
    if (batch.records.some(({ isDamaged }) => isDamaged)) await sleep(DAMAGED_MS);
    this.consumer.seek({ topic, partition, offset: String(stored) });
    return stored;
  }
}
