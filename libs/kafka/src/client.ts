import './guards';
import { Kafka, logLevel } from 'kafkajs';
import type { Logger } from 'pino';
import { type Topic, topicName } from '#libs/contracts';
import type { KafkaSettings } from '#libs/settings';
import { FAILOVER_MS } from './patience';
import { saslOf } from './sasl';

/** A guarded kafkajs, and the names of this installation's topics. */
export class KafkaClient {
  readonly kafka: Kafka;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log?: Logger,
    /** How long a call waits for the cluster to replace a broker. */
    readonly patienceMs = FAILOVER_MS,
  ) {
    this.kafka = new Kafka({
      clientId: 'clearing-expiry',
      brokers: [...new Set(settings.brokers)],
      ssl: settings.tls,
      sasl: saslOf(settings),
      connectionTimeout: 5_000,
      // With its ten seconds, a short-lived token would have it sign on again for each request, which brokers refuse.
      reauthenticationThreshold: 2_000,
      // link.ts limits the waits.
      enforceRequestTimeout: false,
      retry: { retries: 4, initialRetryTime: 100, maxRetryTime: 1_000, factor: 0.2, multiplier: 2 },
      logLevel: log?.isLevelEnabled('debug') ? logLevel.INFO : logLevel.NOTHING,
      // It logs each routine rebalance as an error. What matters reaches the caller, which logs it.
      logCreator: () => (entry) => log?.debug({ kafkajs: entry.log }, entry.log.message),
    });
  }

  /** For a service's loop, which tries again by itself and should say at once that it has to. */
  get impatient(): KafkaClient {
    return new KafkaClient(this.settings, this.log, 0);
  }

  get topicPrefix(): string {
    return this.settings.topicPrefix;
  }

  get groupId(): string {
    return `${this.settings.topicPrefix}.expiry-intake`;
  }

  nameOf(topic: Topic): string {
    return topicName(this.settings.topicPrefix, topic);
  }
}
