/* eslint-disable @typescript-eslint/no-require-imports -- kafkajs exports none of these, and is pinned to one version. */

// The parts of kafkajs 2.2.4 that the guards replace. They are changed in memory, not in node_modules, so
// that the guards hold wherever the package is installed.

export interface RawMessage {
  readonly offset: string;
  readonly timestamp: string;
  readonly value: Buffer | null;
  isControlRecord: boolean;
  readonly batchContext: {
    readonly producerId: string;
    readonly inTransaction: boolean;
    readonly timestampType: number;
  };
}

export interface FetchedPartition {
  messages: RawMessage[];
  abortedTransactions: { producerId: string; firstOffset: string }[];
}

interface Broker {
  fetch: (this: Broker, request: unknown) => Promise<{ responses: { partitions: FetchedPartition[] }[] }>;
}

interface Batch {
  readonly messagesWithinOffset: unknown[];
  isEmpty: (this: Batch) => boolean;
}

interface ConsumerGroup {
  recoverFromOffsetOutOfRange: (error: { topic: string; partition: number }) => Promise<void>;
}

interface RequestQueue {
  readonly pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

interface Class<Instance> {
  readonly prototype: Instance;
}

export const internals = {
  broker: (require('kafkajs/src/broker') as Class<Broker>).prototype,
  batch: (require('kafkajs/src/consumer/batch') as Class<Batch>).prototype,
  consumerGroup: (require('kafkajs/src/consumer/consumerGroup') as Class<ConsumerGroup>).prototype,
  requestQueue: (require('kafkajs/src/network/requestQueue') as Class<RequestQueue>).prototype,
};
