import { placementRecord, readPlacement } from '#libs/contracts';
import { type InputRecord, type Placement, Placements } from '#libs/pipeline';
import { formatInstant } from '#libs/rules';
import type { KafkaClient } from './client';
import { laneOf, partitionOf } from './lanes';
import { Publisher } from './publisher';
import { TopicReader } from './topic-reader';

// Placements are kept beside the settings, which are also the engine's to write and are kept for good.

export function recordPlacements(client: KafkaClient, placements: readonly Placement[]): Promise<void> {
  const records = placements.map(({ lane, from, next, notBefore }) =>
    placementRecord({
      ...partitionOf(lane),
      firstOffset: from,
      lastOffset: next - 1,
      notBefore: formatInstant(notBefore),
    }),
  );
  return Publisher.sendOnce(client, 'expiry-settings', records);
}

function addFrom(records: readonly InputRecord[], to: Placements): void {
  for (const placed of records.flatMap(({ bytes }) => readPlacement(bytes) ?? [])) {
    const { topic, partition, firstOffset, lastOffset, notBefore } = placed;
    to.add({
      lane: laneOf(topic, partition),
      from: firstOffset,
      next: lastOffset + 1,
      notBefore: Date.parse(notBefore),
    });
  }
}

/** Those that are recorded by now. */
export async function readPlacements(client: KafkaClient): Promise<Placements> {
  const placements = new Placements();
  for await (const { records } of TopicReader.readAll(client, 'expiry-settings'))
    addFrom(records, placements);
  return placements;
}

/** Follows the placements as they are recorded, from this database or from any before it. */
export class PlacementLog extends Placements {
  private readonly reader: TopicReader;
  private readTo = 0;
  private reading: Promise<unknown> = Promise.resolve();

  constructor(client: KafkaClient) {
    super();
    this.reader = new TopicReader(client, 'expiry-settings');
  }

  /** A caller that knows where the topic ends saves a question. */
  override catchUp(end = Infinity): Promise<void> {
    const read = this.reading.then(() => (this.readTo < end ? this.readNew() : undefined));
    this.reading = read.catch(() => undefined);
    return read;
  }

  close(): Promise<void> {
    return this.reader.close();
  }

  private async readNew(): Promise<void> {
    for await (const { records, next } of this.reader.readNew()) {
      addFrom(records, this);
      this.readTo = next;
    }
  }
}
