import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from 'kafkajs';
import type { Topic } from '#libs/contracts';
import type { InputRecord, Stretch } from '#libs/records';
import type { KafkaClient } from './client';
import { confirmLeaders, Connections, leaderOf } from './cluster';
import type { FetchedPartition } from './fetch-response';
import { listOffsets, READ_COMMITTED } from './offsets';
import { LeaderUnsettled } from './patience';
import { unpackFrom } from './records';

/** The committed records of a stretch. */
export interface ReadBatch extends Stretch {
  readonly records: InputRecord[];
  /** If retention has removed records before this offset that were yet to be read. */
  readonly removedBefore?: number;
}

/** By partition. */
export type Offsets = ReadonlyMap<number, number>;

const BYTES_PER_FETCH = 2_000_000;
const IDLE_MS = 200;

/** Reads a topic without a consumer group, so it leaves no trace on the broker. */
export class TopicReader {
  private readonly connections: Connections;
  private readonly name: string;
  private positions = new Map<number, number>();

  constructor(client: KafkaClient, topic: Topic) {
    this.connections = new Connections(client);
    this.name = client.nameOf(topic);
  }

  /** A partition that has no offset here is read from its start. */
  seek(offsets?: Offsets): this {
    this.positions = new Map(offsets);
    return this;
  }

  /** Gives what has been committed since the last call, up to where the topic ended when this one began. */
  async *readNew(): AsyncGenerator<ReadBatch> {
    for (const { partition, from: start, next: end } of await this.held()) {
      if (start > (this.positions.get(partition) ?? 0)) {
        this.positions.set(partition, start);
        yield { partition, from: start, next: start, records: [], removedBefore: start };
      }
      for await (const batch of this.read({
        partition,
        from: this.positions.get(partition) ?? 0,
        next: end,
      })) {
        this.positions.set(partition, batch.next);
        yield batch;
      }
    }
  }

  /** Everything committed so far, for a caller that has no more use for the connection. */
  static async *readAll(client: KafkaClient, topic: Topic, from?: Offsets): AsyncGenerator<ReadBatch> {
    const reader = new TopicReader(client, topic).seek(from);
    try {
      yield* reader.readNew();
    } finally {
      await reader.close();
    }
  }

  /** Goes on giving new records until the caller stops asking. */
  async *follow(): AsyncGenerator<ReadBatch> {
    for (;;) {
      yield* this.readNew();
      await sleep(IDLE_MS);
    }
  }

  /** What can be read of each partition now. */
  held(): Promise<Stretch[]> {
    return this.connections.use([this.name], async (cluster) => {
      const partitions = await confirmLeaders(cluster, [this.name]);
      const starts = await listOffsets(cluster, partitions, 'start');
      const ends = await listOffsets(cluster, partitions, 'committed');
      return ends.map(({ partition, offset }, i) => ({
        partition,
        from: starts[i]?.offset ?? 0,
        next: offset,
      }));
    });
  }

  /** The last batch may reach past the stretch. */
  async *read({ partition, from, next }: Stretch): AsyncGenerator<ReadBatch> {
    while (from < next) {
      const batch = await this.connections.use([this.name], (cluster) =>
        this.fetch(cluster, partition, from),
      );
      from = batch.next;
      yield batch;
    }
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  private async fetch(cluster: Cluster, partition: number, from: number): Promise<ReadBatch> {
    const { name: topic } = this;
    const broker = await leaderOf(cluster, topic, partition);
    const { responses } = (await broker.fetch({
      isolationLevel: READ_COMMITTED,
      maxWaitTime: IDLE_MS,
      maxBytes: BYTES_PER_FETCH,
      topics: [{ topic, partitions: [{ partition, fetchOffset: String(from), maxBytes: BYTES_PER_FETCH }] }],
    })) as { responses: { partitions: FetchedPartition[] }[] };
    const batch = { partition, ...unpackFrom(from, responses[0]?.partitions[0]?.messages ?? []) };
    if (batch.next > from) return batch;
    throw new LeaderUnsettled(`the leader of ${topic}[${partition}] has not given offset ${from}`);
  }
}
