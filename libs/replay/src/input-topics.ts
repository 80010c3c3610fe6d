import { setTimeout as sleep } from 'node:timers/promises';
import type { Checkpoint } from '#libs/checkpoint';
import {
  describeOrigin,
  describeSource,
  INPUT_TOPICS,
  type InputTopic,
  originOf,
  type Source,
} from '#libs/contracts';
import {
  type KafkaClient,
  laneOf,
  LogEndReader,
  type ReadBatch,
  RehearsalClock,
  rehearsalTime,
  TopicReader,
} from '#libs/kafka';
import type { RecordReader } from '#libs/pipeline';
import type { Instant } from '#libs/rules';
import { Environment } from '#libs/settings';

const TRANSACTION_SECONDS = 90;

export interface TopicBatch extends ReadBatch {
  readonly topic: InputTopic;
  readonly lane: number;
  readonly source: Source;
}

/** The latest time of which every input has been stamped by now, or `wanted` if that is earlier. */
export async function settledTime(
  client: KafkaClient,
  wanted: Instant = Infinity,
  from?: Checkpoint,
): Promise<Instant> {
  const { rehearsal, clockSkewMs } = new Environment();
  if (!rehearsal) return Math.min(wanted, Date.now() - clockSkewMs);
  const clock = new RehearsalClock(client);
  if (from) clock.resume(from.header.time, (topic) => from.offsetsOf(topic));
  return Math.min(wanted, await rehearsalTime(client, clock));
}

/** Waits until every input that has been stamped by now can be read, which an open transaction puts off. */
export async function awaitTransactions(client: KafkaClient): Promise<void> {
  const logEnds = new LogEndReader(client, INPUT_TOPICS);
  const ends = await logEnds.read().finally(() => logEnds.close());
  const deadline = performance.now() + TRANSACTION_SECONDS * 1000;
  for (const topic of INPUT_TOPICS) {
    const reader = new TopicReader(client, topic);
    const isShort = ({ partition, next }: { partition: number; next: number }) =>
      ends.some((one) => one.topic === topic && one.partition === partition && one.end > next);
    try {
      for (let short; (short = (await reader.held()).find(isShort)); await sleep(200)) {
        if (performance.now() < deadline) continue;
        const source = describeSource({ topic: client.nameOf(topic), partition: short.partition });
        throw new Error(`a producer has had a transaction open on ${source} for ${TRANSACTION_SECONDS} s`);
      }
    } finally {
      await reader.close();
    }
  }
}

/** By lane, the offset behind the last record that can take effect by that time. */
export async function neededBy(
  client: KafkaClient,
  until: Instant,
  reader: RecordReader,
  from?: Checkpoint,
): Promise<Map<number, number>> {
  const ends = new Map<number, number>();
  for await (const { lane, topic, records, next, removedBefore } of readInputTopics(client, from)) {
    const last = records.findLast(
      (record) =>
        ((reader.mode === 'live' ? record.stamp : reader.read(record, topic).receivedAt) ?? -1) <= until,
    );
    // The first settings hold from before their stamp.
    if (topic === 'expiry-settings' || removedBefore !== undefined) ends.set(lane, next);
    else if (last) ends.set(lane, last.position + 1);
  }
  return ends;
}

/** Every input, or those behind a checkpoint, partition by partition in the order that breaks ties. */
export async function* readInputTopics(client: KafkaClient, from?: Checkpoint): AsyncGenerator<TopicBatch> {
  for (const topic of INPUT_TOPICS) {
    for await (const batch of TopicReader.readAll(client, topic, from?.offsetsOf(topic))) {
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
