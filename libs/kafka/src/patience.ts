import { setTimeout as sleep } from 'node:timers/promises';

/** Several times what a cluster takes to replace a broker, with Kafka's default timeouts. */
export const FAILOVER_MS = 60_000;
const PAUSE_MS = 250;

/** The cluster is there, but a partition has no leader that can be trusted yet. */
export class LeaderUnsettled extends Error {}

/** kafkajs's names for a failure to reach one broker, and Kafka's for a partition that is changing hands. */
const PASSING = new Set([
  'KafkaJSBrokerNotFound',
  'KafkaJSConnectionClosedError',
  'KafkaJSConnectionError',
  'KafkaJSLockTimeout',
  'KAFKA_STORAGE_ERROR',
  'LEADER_NOT_AVAILABLE',
  'NOT_CONTROLLER',
  'NOT_ENOUGH_REPLICAS',
  'NOT_ENOUGH_REPLICAS_AFTER_APPEND',
  'NOT_LEADER_FOR_PARTITION',
  'OFFSET_NOT_AVAILABLE',
  'REPLICA_NOT_AVAILABLE',
  'REQUEST_TIMED_OUT',
]);

function willPass(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { name, type = '', cause } = error as Error & { type?: string };
  return error instanceof LeaderUnsettled || PASSING.has(name) || PASSING.has(type) || willPass(cause);
}

/** Tries again for up to `limitMs`, so long as the failure is one that a failover will mend. */
export async function patiently<T>(limitMs: number, attempt: () => Promise<T>): Promise<T> {
  for (const deadline = performance.now() + limitMs; ; await sleep(PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!willPass(error) || performance.now() >= deadline) throw error;
    }
  }
}
