import { type Cluster, PartitionAssigners } from 'kafkajs';
import type { KafkaClient } from './client';

/** kafkajs hands out its `Cluster` only to partition assigners. This consumer never joins a group. */
function clusterOf({ kafka, groupId }: KafkaClient): Cluster {
  const clusters: Cluster[] = [];
  kafka.consumer({
    groupId,
    allowAutoTopicCreation: false,
    partitionAssigners: [
      (parts) => {
        clusters.push(parts.cluster);
        return PartitionAssigners.roundRobin(parts);
      },
    ],
  });
  if (!clusters[0]) throw new TypeError('kafkajs did not build its partition assigner');
  return clusters[0];
}

/** Connections to the brokers, made on first use and dropped after any failure, so that no fault outlives it. */
export class Connections {
  private cluster: Cluster | undefined;

  constructor(private readonly client: KafkaClient) {}

  async use<T>(topics: string[], work: (cluster: Cluster) => Promise<T>): Promise<T> {
    try {
      const cluster = (this.cluster ??= clusterOf(this.client));
      if (!cluster.isConnected()) await cluster.connect();
      await cluster.addMultipleTargetTopics(topics);
      return await work(cluster);
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { cluster } = this;
    this.cluster = undefined;
    await cluster?.disconnect();
  }
}
