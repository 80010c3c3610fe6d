import {
  describeOrigin,
  describeSource,
  INPUT_TOPICS,
  type InputTopic,
  originOf,
  type Source,
} from '#libs/contracts';
import { type KafkaClient, laneOf, type ReadBatch, rehearsalTime, TopicReader } from '#libs/kafka';
import type { Instant } from '#libs/rules';
import { Environment } from '#libs/settings';

export interface TopicBatch extends ReadBatch {
  readonly topic: InputTopic;
  readonly lane: number;
  readonly source: Source;
}

/** The latest time of which every input is on the topics by now, or `wanted` if that is earlier. */
export async function settledTime(client: KafkaClient, wanted: Instant = Infinity): Promise<Instant> {
  const { rehearsal, clockSkewMs } = new Environment();
  return Math.min(wanted, rehearsal ? await rehearsalTime(client) : Date.now() - clockSkewMs);
}

/** Every input, partition by partition in the order that breaks ties. */
export async function* readInputTopics(client: KafkaClient): AsyncGenerator<TopicBatch> {
  for (const topic of INPUT_TOPICS) {
    for await (const batch of TopicReader.readAll(client, topic)) {
      const { partition } = batch;
      yield {
        ...batch,
        topic,
        lane: laneOf(topic, partition),
        source: { topic: client.nameOf(topic), partition },
      };
    }
  }
}

/** What a batch shows to be missing from its topic. */
export function lossesIn({ source, removedBefore, records }: TopicBatch): string[] {
  const damaged = records
    .filter(({ isDamaged }) => isDamaged)
    .map(({ position }) => `the batch at ${describeOrigin(originOf(source, position))} fails its checksum`);
  if (removedBefore === undefined) return damaged;
  return [`retention has removed offsets 0 to ${removedBefore - 1} of ${describeSource(source)}`, ...damaged];
}
