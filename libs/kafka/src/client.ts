import './guards';
import { Kafka, logLevel } from 'kafkajs';
import type { Logger } from 'pino';
import { type Topic, topicName } from '#libs/contracts';
import type { KafkaSettings } from '#libs/settings';

/** A guarded kafkajs, and the names of this installation's topics. */
export class KafkaClient {
  readonly kafka: Kafka;

  constructor(
    private readonly settings: KafkaSettings,
    log?: Logger,
  ) {
    this.kafka = new Kafka({
      clientId: 'clearing-expiry',
      brokers: settings.brokers,
      ssl: settings.tls,
      sasl: settings.sasl,
      connectionTimeout: 5_000,
      requestTimeout: 20_000,
      retry: { retries: 4, initialRetryTime: 100, maxRetryTime: 1_000, factor: 0.2, multiplier: 2 },
      logLevel: log?.isLevelEnabled('debug') ? logLevel.INFO : logLevel.NOTHING,
      // It logs each routine rebalance as an error. What matters reaches the caller, which logs it.
      logCreator: () => (entry) => log?.debug({ kafkajs: entry.log }, entry.log.message),
    });
  }

  get groupId(): string {
    return `${this.settings.topicPrefix}.expiry-intake`;
  }

  nameOf(topic: Topic): string {
    return topicName(this.settings.topicPrefix, topic);
  }
}
