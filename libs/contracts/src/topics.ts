/** Inputs stamped in the same millisecond take effect in this order. Stored places depend on it. */
export const INPUT_TOPICS = [
  'trades',
  'settlement-prices',
  'instructions',
  'operations',
  'expiry-settings',
] as const;
export const OUTPUT_TOPICS = ['expiry-events', 'dead-letters'] as const;

export type InputTopic = (typeof INPUT_TOPICS)[number];
export type OutputTopic = (typeof OUTPUT_TOPICS)[number];
export type Topic = InputTopic | OutputTopic | 'expiry-heartbeats';

export function topicName(prefix: string, topic: Topic): string {
  return `${prefix}.${topic}`;
}
