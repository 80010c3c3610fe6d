import type { Broker, Cluster } from 'kafkajs';
import { INPUT_TOPICS } from '#libs/contracts';
import type { KafkaClient } from './client';
import { clusterOf } from './cluster';
import { laneOf } from './lanes';

interface OffsetsBroker extends Broker {
  listOffsets(request: {
    replicaId: number;
    isolationLevel: number;
    topics: { topic: string; partitions: { partition: number; timestamp: number }[] }[];
  }): Promise<{ responses: { topic: string; partitions: { partition: number; offset: string }[] }[] }>;
}

const READ_UNCOMMITTED = 0;
const LATEST = -1;
/** Asked as a consumer, only the leader answers, with what is replicated. */
const AS_CONSUMER = -1;
/** Asked as a debugger, it also counts what it has stamped but its followers do not have yet. */
const AS_DEBUGGER = -2;

/**
 * Reads the true end of every input partition. The admin client gives the last stable offset instead,
 * behind which an open transaction would hide records stamped before a cutoff.
 */
export class LogEndReader {
  private cluster: Cluster | undefined;

  constructor(private readonly client: KafkaClient) {}

  /** By lane. */
  async read(): Promise<Map<number, number>> {
    try {
      return await this.readFrom((this.cluster ??= clusterOf(this.client)));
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

  private async readFrom(cluster: Cluster): Promise<Map<number, number>> {
    const topics = new Map(INPUT_TOPICS.map((topic) => [this.client.nameOf(topic), topic]));
    if (!cluster.isConnected()) await cluster.connect();
    await cluster.addMultipleTargetTopics([...topics.keys()]);
    // Every time, since a partition added a moment ago may already hold an instruction.
    await cluster.refreshMetadata();

    const partitions = [...topics.keys()].flatMap((topic) =>
      cluster.findTopicPartitionMetadata(topic).map((metadata) => ({ topic, ...metadata })),
    );
    const ends = new Map<number, number>();
    for (const leader of new Set(partitions.map((partition) => partition.leader))) {
      const broker = (await cluster.findBroker({ nodeId: String(leader) })) as OffsetsBroker;
      const wanted = [...topics.keys()].map((topic) => ({
        topic,
        partitions: partitions
          .filter((partition) => partition.topic === topic && partition.leader === leader)
          .map(({ partitionId }) => ({ partition: partitionId, timestamp: LATEST })),
      }));
      for (const replicaId of [AS_DEBUGGER, AS_CONSUMER]) {
        const { responses } = await broker.listOffsets({
          replicaId,
          isolationLevel: READ_UNCOMMITTED,
          topics: wanted,
        });
        for (const response of responses) {
          const topic = topics.get(response.topic);
          if (!topic) continue;
          for (const { partition, offset } of response.partitions) {
            const lane = laneOf(topic, partition);
            ends.set(lane, Math.max(ends.get(lane) ?? 0, Number(offset)));
          }
        }
      }
    }
    return ends;
  }
}
