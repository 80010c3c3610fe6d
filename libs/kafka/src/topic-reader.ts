import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from 'kafkajs';
import type { Topic } from '#libs/contracts';
import type { InputRecord } from '#libs/pipeline';
import type { KafkaClient } from './client';
import { Connections } from './cluster';
import type { FetchedPartition } from './internals';
import { toRecord } from './records';

/** A partition's committed records from `from` up to, but not including, `next`. */
export interface ReadBatch {
  readonly partition: number;
  readonly from: number;
  readonly next: number;
  readonly records: InputRecord[];
  /** On a partition's first batch, if retention has removed the records before this offset. */
  readonly removedBefore?: number;
}

const READ_COMMITTED = 1;
const BYTES_PER_FETCH = 2_000_000;
const IDLE_MS = 200;

/** Reads a topic from its start without a consumer group, so it leaves no trace on the broker. */
export class TopicReader {
  private readonly connections: Connections;
  private readonly name: string;
  private readonly positions = new Map<number, number>();

  constructor(client: KafkaClient, topic: Topic) {
    this.connections = new Connections(client);
    this.name = client.nameOf(topic);
  }

  /** Gives what has been committed since the last call, up to where the topic ended when this one began. */
  async *readNew(): AsyncGenerator<ReadBatch> {
    const { connections, name } = this;
    const { partitions, starts, ends } = await connections.use([name], async (cluster) => {
      await cluster.refreshMetadata();
      const [starts, ends] = [await this.offsets(cluster, true), await this.offsets(cluster, false)];
      return { partitions: cluster.findTopicPartitionMetadata(name), starts, ends };
    });
    for (const { partitionId: partition, leader } of partitions) {
      let from = this.positions.get(partition) ?? starts.get(partition) ?? 0;
      if (from > 0 && !this.positions.has(partition)) {
        this.positions.set(partition, from);
        yield { partition, from, next: from, records: [], removedBefore: from };
      }
      while (from < (ends.get(partition) ?? 0)) {
        const batch = await connections.use([name], (cluster) =>
          this.fetch(cluster, leader, partition, from),
        );
        this.positions.set(partition, (from = batch.next));
        yield batch;
      }
    }
  }

  /** Everything committed so far, for a caller that has no more use for the connection. */
  static async *readAll(client: KafkaClient, topic: Topic): AsyncGenerator<ReadBatch> {
    const reader = new TopicReader(client, topic);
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

  close(): Promise<void> {
    return this.connections.close();
  }

  private async offsets(cluster: Cluster, fromBeginning: boolean): Promise<Map<number, number>> {
    const { name } = this;
    const partitions = cluster
      .findTopicPartitionMetadata(name)
      .map(({ partitionId }) => ({ partition: partitionId }));
    const [found] = await cluster.fetchTopicsOffset([{ topic: name, partitions, fromBeginning }]);
    return new Map(found?.partitions.map(({ partition, offset }) => [partition, Number(offset)]));
  }

  private async fetch(cluster: Cluster, leader: number, partition: number, from: number): Promise<ReadBatch> {
    const broker = await cluster.findBroker({ nodeId: String(leader) });
    const { responses } = (await broker.fetch({
      isolationLevel: READ_COMMITTED,
      maxWaitTime: IDLE_MS,
      maxBytes: BYTES_PER_FETCH,
      topics: [
        {
          topic: this.name,
          partitions: [{ partition, fetchOffset: String(from), maxBytes: BYTES_PER_FETCH }],
        },
      ],
    })) as { responses: { partitions: FetchedPartition[] }[] };
    const messages = (responses[0]?.partitions[0]?.messages ?? []).filter(
      ({ offset }) => Number(offset) >= from,
    );
    const last = messages.at(-1);
    const records = messages.filter(({ isControlRecord }) => !isControlRecord).map(toRecord);
    return { partition, from, next: last ? Number(last.offset) + 1 : from, records };
  }
}
