import type { Topic } from '#libs/contracts';
import type { KafkaClient } from './client';
import { confirmLeaders, Connections } from './cluster';
import { listOffsets } from './offsets';

export interface LogEnd<T extends Topic> {
  readonly topic: T;
  readonly partition: number;
  /** Every record that had been stamped when it was asked for lies before this. */
  readonly end: number;
}

/**
 * Reads the true end of every partition of some topics. The admin client gives the last stable offset instead,
 * behind which an open transaction would hide records stamped before a cutoff.
 */
export class LogEndReader<T extends Topic> {
  private readonly connections: Connections;
  private readonly topics: Map<string, T>;

  constructor(client: KafkaClient, topics: readonly T[]) {
    this.connections = new Connections(client);
    this.topics = new Map(topics.map((topic) => [client.nameOf(topic), topic]));
  }

  /** It looks for partitions every time, since one that was added a moment ago may already hold an instruction. */
  async read(): Promise<LogEnd<T>[]> {
    const names = [...this.topics.keys()];
    // The second question makes sure that the first was answered by a leader.
    const ends = await this.connections.use(names, async (cluster) =>
      listOffsets(cluster, await confirmLeaders(cluster, names), 'stamped', 'replicated'),
    );
    return ends.flatMap(({ topic: name, partition, offset: end }) => {
      const topic = this.topics.get(name);
      return topic ? { topic, partition, end } : [];
    });
  }

  close(): Promise<void> {
    return this.connections.close();
  }
}
