/* eslint-disable @typescript-eslint/no-require-imports -- kafkajs exports none of these, and is pinned to one version. */

// The parts of kafkajs 2.2.4 that the guards replace or the publisher builds on. They are changed in memory,
// not in node_modules, so that the guards hold wherever the package is installed.

import type { Socket } from 'node:net';
import type { BrokerMetadata } from 'kafkajs';

export interface Exchange {
  readonly request: { readonly apiName: string };
  readonly response: object;
  readonly requestTimeout?: number;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** The connections to one broker. */
export interface ConnectionPool extends Address {
  readonly pool: readonly { readonly socket?: Socket }[];
  /** Rejects if the broker answers with an error. */
  send: (exchange: Exchange) => Promise<unknown>;
  getConnection: (index?: number) => Promise<unknown>;
}

export interface Broker {
  readonly connectionPool: ConnectionPool;
  readonly versions: object | null;
  readonly allowAutoTopicCreation: boolean;
  nodeId: number | null;
  isConnected(): boolean;
  connect(): Promise<void>;
}

/** One client's brokers, and what it believes about them. */
export interface BrokerPool {
  readonly connectionPoolBuilder: { build(address?: Address): Promise<ConnectionPool> };
  readonly rootLogger: object;
  readonly metadataMaxAge: number;
  brokers: Record<string, Broker>;
  metadata: BrokerMetadata | null;
  metadataExpireAt: number | null;
  createBroker(options: { connectionPool: ConnectionPool; logger: object; versions: object | null }): Broker;
  retrier<T>(attempt: (giveUp: (error: unknown) => void) => Promise<T>): Promise<T>;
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

interface Authenticator {
  readonly connection: { readonly socket?: Socket };
  authenticate: (this: Authenticator) => Promise<void>;
}

interface Encoder {
  writeString(value: string | null): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeBytes(value: Buffer): Encoder;
}

export interface Decoder {
  readBoolean(): boolean;
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(): Buffer | null;
  readArray<T>(readOne: (decoder: Decoder) => T): T[];
}

interface Class<Instance> {
  readonly prototype: Instance;
}

export const internals = {
  Encoder: require('kafkajs/src/protocol/encoder') as new () => Encoder,
  Decoder: require('kafkajs/src/protocol/decoder') as new (bytes: Buffer) => Decoder,
  produceResponse: require('kafkajs/src/protocol/requests/produce/v7/response') as object,
  fetchResponse: require('kafkajs/src/protocol/requests/fetch/v11/response') as {
    decode: (bytes: Buffer) => object;
  },
  metadataRequest: require('kafkajs/src/protocol/requests/metadata/v6/request') as (asked: {
    topics: readonly string[];
    allowAutoTopicCreation: boolean;
  }) => Exchange['request'],
  metadataResponse: require('kafkajs/src/protocol/requests/metadata/v6/response') as {
    /** Rejects if a topic or a partition has an error. */
    parse(metadata: BrokerMetadata): Promise<unknown>;
  },
  brokerPool: (require('kafkajs/src/cluster/brokerPool') as Class<BrokerPool>).prototype,
  authenticator: (require('kafkajs/src/broker/saslAuthenticator') as Class<Authenticator>).prototype,
  consumerGroup: (require('kafkajs/src/consumer/consumerGroup') as Class<ConsumerGroup>).prototype,
  requestQueue: (require('kafkajs/src/network/requestQueue') as Class<RequestQueue>).prototype,
};
