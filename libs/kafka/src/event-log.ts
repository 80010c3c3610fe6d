import { describeSource } from '#libs/contracts';
import { messageOf } from '#libs/errors';
import type { EventTopic, PublishedBatch, Stretch } from '#libs/records';
import type { KafkaClient } from './client';
import { LogEndReader } from './log-ends';
import { TopicReader } from './topic-reader';

export class EventLog implements EventTopic {
  private readonly logEnds;
  private readonly reader: TopicReader;

  constructor(private readonly client: KafkaClient) {
    this.logEnds = new LogEndReader(client, ['expiry-events']);
    this.reader = new TopicReader(client, 'expiry-events');
  }

  async ends(): Promise<Map<number, number>> {
    return new Map((await this.logEnds.read()).map(({ partition, end }) => [partition, end]));
  }

  async *read({ partition, from, next }: Stretch): AsyncGenerator<PublishedBatch> {
    try {
      const start = (await this.reader.held()).find((held) => held.partition === partition)?.from ?? 0;
      if (start > from) yield { partition, from, next: start, records: [] };
      yield* this.reader.read({ partition, from: Math.max(from, start), next });
    } catch (cause) {
      const source = describeSource({ topic: this.client.nameOf('expiry-events'), partition });
      throw new Error(`${source} must be read before more is published: ${messageOf(cause)}`, { cause });
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.logEnds.close(), this.reader.close()]);
  }
}
