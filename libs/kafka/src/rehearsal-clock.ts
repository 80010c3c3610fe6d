import { type InputTopic, readInput, structuredForm } from '#libs/contracts';
import { type Instant, Refusal } from '#libs/rules';
import type { KafkaClient } from './client';
import { type Offsets, TopicReader } from './topic-reader';

/** How far a rehearsal's clock has been advanced, by the operators or by a member's request. */
export class RehearsalClock {
  time: Instant = -1;
  private readonly readers;

  constructor(client: KafkaClient) {
    this.readers = (['operations', 'instructions'] as const).map((topic) => ({
      topic,
      reader: new TopicReader(client, topic),
    }));
  }

  /** Goes on from a checkpoint. */
  resume(time: Instant, offsetsOf: (topic: InputTopic) => Offsets): this {
    this.time = time;
    for (const { topic, reader } of this.readers) reader.seek(offsetsOf(topic));
    return this;
  }

  async readNew(): Promise<Instant> {
    for (const { topic, reader } of this.readers) {
      for await (const { records } of reader.readNew()) {
        for (const { bytes, wrapping } of records) {
          const json = structuredForm(bytes, wrapping?.().headers);
          if (json instanceof Refusal) continue;
          const read = readInput(json, { topic });
          if ('input' in read) this.time = Math.max(this.time, read.movesClockTo ?? -1);
        }
      }
    }
    return this.time;
  }

  async close(): Promise<void> {
    await Promise.all(this.readers.map(({ reader }) => reader.close()));
  }
}

export function rehearsalTime(client: KafkaClient, clock = new RehearsalClock(client)): Promise<Instant> {
  return clock.readNew().finally(() => clock.close());
}
