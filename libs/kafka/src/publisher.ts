import { type Cluster, type PartitionMetadata, Partitioners } from 'kafkajs';
import { OUTPUT_HEADERS, OUTPUT_TOPICS, type Topic } from '#libs/contracts';
import type { Stretch } from '#libs/records';
import type { KafkaClient } from './client';
import { Connections, leaderOf } from './cluster';
import { type Broker, internals } from './internals';
import { countOf, type OutgoingRecord, recordBatches } from './record-batch';

const ALL_REPLICAS = -1;
const REPLICATION_LIMIT_MS = 15_000;

interface Produced {
  readonly topics: [
    { readonly partitions: [{ readonly baseOffset: string; readonly logAppendTime: string }] },
  ];
}

/** Where a batch has gone, and the broker's stamp on it. */
export interface Written extends Stretch {
  readonly stamp: number;
}

function produceRequest(topic: string, partition: number, batch: Buffer) {
  const body = new internals.Encoder()
    .writeString(null) // no transaction
    .writeInt16(ALL_REPLICAS)
    .writeInt32(REPLICATION_LIMIT_MS)
    .writeInt32(1)
    .writeString(topic)
    .writeInt32(1)
    .writeInt32(partition)
    .writeBytes(batch);
  const request = { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode: () => Promise.resolve(body) };
  return { request, response: internals.produceResponse };
}

function byPartition(
  topic: string,
  partitionMetadata: PartitionMetadata[],
  records: readonly OutgoingRecord[],
) {
  const partitioner = Partitioners.DefaultPartitioner();
  const ofKey = new Map<string | undefined, number>();
  const groups = new Map<number, OutgoingRecord[]>();
  for (const record of records) {
    const { key } = record;
    if (!ofKey.has(key))
      ofKey.set(key, partitioner({ topic, partitionMetadata, message: { key, value: null } }));
    const partition = record.partition ?? ofKey.get(key) ?? 0;
    const group = groups.get(partition) ?? [];
    groups.set(partition, group);
    group.push(record);
  }
  return groups;
}

/**
 * Sends in order, at least once. kafkajs's idempotent producer can lose the send that follows a failed
 * one, so this has no producer id, keeps one batch in flight, and drops its connections after any failure.
 */
export class Publisher {
  private readonly connections: Connections;

  constructor(private readonly client: KafkaClient) {
    this.connections = new Connections(client);
  }

  /** Sends a few records to a topic's first partition, and disconnects. */
  static async sendOnce(client: KafkaClient, topic: Topic, values: readonly Buffer[]): Promise<void> {
    const publisher = new Publisher(client);
    await publisher.send(
      topic,
      values.map((value) => ({ partition: 0, value })),
    );
    await publisher.close();
  }

  send(topic: Topic, records: readonly OutgoingRecord[]): Promise<Written[]> {
    const name = this.client.nameOf(topic);
    const headers = OUTPUT_TOPICS.some((output) => output === topic) ? OUTPUT_HEADERS : {};
    return this.connections.use([name], (cluster) => this.sendThrough(cluster, name, records, headers));
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  private async sendThrough(
    cluster: Cluster,
    topic: string,
    records: readonly OutgoingRecord[],
    headers: Readonly<Record<string, string>>,
  ): Promise<Written[]> {
    await cluster.refreshMetadataIfNecessary();
    const written: Written[] = [];
    for (const [partition, group] of byPartition(topic, cluster.findTopicPartitionMetadata(topic), records)) {
      const { connectionPool } = (await leaderOf(cluster, topic, partition)) as unknown as Broker;
      for (const batch of recordBatches(group, headers)) {
        const { topics } = (await connectionPool.send(produceRequest(topic, partition, batch))) as Produced;
        const { baseOffset, logAppendTime } = topics[0].partitions[0];
        const from = Number(baseOffset);
        written.push({ partition, from, next: from + countOf(batch), stamp: Number(logAppendTime) });
      }
    }
    return written;
  }
}
