import { INPUT_TOPICS, type InputTopic } from '#libs/contracts';

const LANES_PER_TOPIC = 1_000_000;

/** Numbers the partitions of all input topics, in the order that breaks ties between them. */
export function laneOf(topic: InputTopic, partition: number): number {
  return INPUT_TOPICS.indexOf(topic) * LANES_PER_TOPIC + partition;
}

export function partitionOf(lane: number): { topic: InputTopic; partition: number } {
  const topic = INPUT_TOPICS[Math.floor(lane / LANES_PER_TOPIC)];
  if (!topic) throw new RangeError(`lane ${lane} is no partition of an input topic`);
  return { topic, partition: lane % LANES_PER_TOPIC };
}
