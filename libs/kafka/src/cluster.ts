import { type Cluster, PartitionAssigners } from 'kafkajs';
import type { KafkaClient } from './client';

/** kafkajs hands out its `Cluster` only to partition assigners. This consumer never joins a group. */
export function clusterOf({ kafka, groupId }: KafkaClient): Cluster {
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
