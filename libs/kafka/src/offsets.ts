import type { Broker, Cluster } from 'kafkajs';
import type { Leadership } from './cluster';

interface OffsetsBroker extends Broker {
  listOffsets(request: {
    replicaId: number;
    isolationLevel: number;
    topics: { topic: string; partitions: { partition: number; timestamp: number }[] }[];
  }): Promise<{ responses: { topic: string; partitions: { partition: number; offset: string }[] }[] }>;
}

const [AS_CONSUMER, AS_DEBUGGER] = [-1, -2];
const [LATEST, EARLIEST] = [-1, -2];
const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;

/** Only a leader answers a consumer, and any replica a debugger. */
const QUESTIONS = {
  /** The first record that retention has left. */
  start: { replicaId: AS_CONSUMER, isolationLevel: READ_UNCOMMITTED, timestamp: EARLIEST },
  /** Up to the first open transaction. */
  committed: { replicaId: AS_CONSUMER, isolationLevel: READ_COMMITTED, timestamp: LATEST },
  replicated: { replicaId: AS_CONSUMER, isolationLevel: READ_UNCOMMITTED, timestamp: LATEST },
  /** With what the leader has stamped and its followers do not have yet. */
  stamped: { replicaId: AS_DEBUGGER, isolationLevel: READ_UNCOMMITTED, timestamp: LATEST },
};

/** Asks each partition's leader these questions in turn, and gives the greatest of its answers. */
export async function listOffsets(
  cluster: Cluster,
  partitions: readonly Leadership[],
  ...questions: (keyof typeof QUESTIONS)[]
): Promise<(Leadership & { offset: number })[]> {
  const found = partitions.map((partition) => ({ ...partition, offset: 0 }));
  async function ask(leader: number): Promise<void> {
    const broker = (await cluster.findBroker({ nodeId: String(leader) })) as OffsetsBroker;
    const led = found.filter((partition) => partition.leader === leader);
    for (const { timestamp, ...asker } of questions.map((question) => QUESTIONS[question])) {
      const topics = [...new Set(led.map(({ topic }) => topic))].map((topic) => ({
        topic,
        partitions: led
          .filter((one) => one.topic === topic)
          .map(({ partition }) => ({ partition, timestamp })),
      }));
      const { responses } = await broker.listOffsets({ ...asker, topics });
      for (const one of led) {
        const answers = responses.find(({ topic }) => topic === one.topic)?.partitions;
        const answer = answers?.find(({ partition }) => partition === one.partition);
        if (!answer) throw new Error(`broker ${leader} did not report ${one.topic}[${one.partition}]`);
        one.offset = Math.max(one.offset, Number(answer.offset));
      }
    }
  }
  await Promise.all([...new Set(found.map(({ leader }) => leader))].map(ask));
  return found;
}
