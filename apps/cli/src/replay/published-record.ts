import { z } from 'zod';
import { OUTPUT_TOPICS } from '#libs/contracts';
import { type KafkaClient, TopicReader } from '#libs/kafka';
import { createPublished, type Database, insertPublished, type Published } from '#libs/store';
import { progress } from '../progress';

const envelope = z.object({
  id: z.string(),
  subject: z.string().optional(),
  sequence: z.int().default(0),
  time: z.string().default(''),
  data: z.object({ drawKey: z.string().optional(), code: z.string().optional() }),
});

/** What the output topics hold up to a time, copied into the scratch database to be compared there. */
export class PublishedRecord {
  /** A completed subject has published its key, so replaying it needs no secret. */
  readonly drawKeys = new Map<string, string>();
  /** The first alert of a record that took effect later than its stamp. */
  displacement: string | undefined;
  outputsRemoved = false;
  count = 0;
  private readonly readers: TopicReader[];

  private constructor(
    client: KafkaClient,
    private readonly scratch: Database,
    private readonly until: string,
  ) {
    this.readers = OUTPUT_TOPICS.map((topic) => new TopicReader(client, topic));
  }

  static async open(client: KafkaClient, scratch: Database, until: string): Promise<PublishedRecord> {
    await createPublished(scratch.manager);
    return new PublishedRecord(client, scratch, until);
  }

  /** Says whether anything has been published since the last call. */
  async readNew(): Promise<boolean> {
    const before = this.count;
    for (const reader of this.readers) {
      for await (const { partition, records, removedBefore } of reader.readNew()) {
        this.outputsRemoved ||= removedBefore !== undefined;
        const rows = records.flatMap(({ position, bytes }) =>
          this.read(bytes.toString(), `record ${position} of partition ${partition}`),
        );
        await this.scratch.transaction((tx) => insertPublished(tx, rows));
        this.count += rows.length;
        progress.add(records.length);
      }
    }
    return this.count > before;
  }

  async close(): Promise<void> {
    await Promise.all(this.readers.map((reader) => reader.close()));
  }

  private read(line: string, place: string): Published[] {
    const body = line.replaceAll('\0', '\ufffd');
    let parsed;
    try {
      parsed = envelope.parse(JSON.parse(body));
    } catch {
      return [{ subject: place, sequence: 0, body }];
    }
    const { id, subject = id, sequence, time, data } = parsed;
    if (data.drawKey !== undefined && !this.drawKeys.has(subject)) this.drawKeys.set(subject, data.drawKey);
    if (time > this.until) return [];
    if (data.code === 'stamped-behind-watermark') this.displacement ??= id;
    return [{ subject: subject.replaceAll('\0', '\ufffd'), sequence, body }];
  }
}
