/* eslint-disable @typescript-eslint/no-require-imports -- kafkajs exports none of these, and is pinned to one version. */

// The parts of kafkajs 2.2.4 that the guards replace or the publisher builds on. They are changed in memory,
// not in node_modules, so that the guards hold wherever the package is installed.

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
  readonly subscriptionState: { paused(): unknown[] };
  fetch: (this: ConsumerGroup, nodeId: number) => Promise<unknown[]>;
  recoverFromOffsetOutOfRange: (error: { topic: string; partition: number }) => Promise<void>;
}

interface RequestQueue {
  readonly pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

export interface ProducingBroker {
  /** Rejects if the broker answers with an error. */
  readonly connectionPool: { send(exchange: { request: object; response: object }): Promise<unknown> };
}

interface Encoder {
  writeString(value: string | null): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeBytes(value: Buffer): Encoder;
}

interface Class<Instance> {
  readonly prototype: Instance;
}

export const internals = {
  Encoder: require('kafkajs/src/protocol/encoder') as new () => Encoder,
  crc32c: require('kafkajs/src/protocol/recordBatch/crc32C/crc32C') as (bytes: Buffer) => number,
  produceResponse: require('kafkajs/src/protocol/requests/produce/v7/response') as object,
  broker: (require('kafkajs/src/broker') as Class<Broker>).prototype,
  batch: (require('kafkajs/src/consumer/batch') as Class<Batch>).prototype,
  consumerGroup: (require('kafkajs/src/consumer/consumerGroup') as Class<ConsumerGroup>).prototype,
  requestQueue: (require('kafkajs/src/network/requestQueue') as Class<RequestQueue>).prototype,
};
