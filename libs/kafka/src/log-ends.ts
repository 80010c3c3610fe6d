import type { Broker, Cluster } from 'kafkajs';
import { INPUT_TOPICS, type InputTopic } from '#libs/contracts';
import type { KafkaClient } from './client';
import { Connections } from './cluster';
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
  private readonly connections: Connections;

  constructor(private readonly client: KafkaClient) {
    this.connections = new Connections(client);
  }

  /** By lane. */
  read(): Promise<Map<number, number>> {
    const topics = new Map(INPUT_TOPICS.map((topic) => [this.client.nameOf(topic), topic]));
    return this.connections.use([...topics.keys()], (cluster) => this.readFrom(cluster, topics));
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  private async readFrom(cluster: Cluster, topics: Map<string, InputTopic>): Promise<Map<number, number>> {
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
