import type { EventTopic, InputRecord } from '#libs/records';
import {
  account,
  accountedEnds,
  clearHeads,
  type Database,
  forgetOutlet,
  type Head,
  isPublishedAhead,
  saveHeads,
  type Tx,
  unaccounted,
} from '#libs/store';

/** Where the topic ended, at a moment of this process's steady clock. */
export interface Look {
  readonly ends: ReadonlyMap<number, number>;
  readonly at: number;
}

/** A relay that has stood still for longer may hold events of a database that is gone. */
const LOOK_KEEPS_MS = 10_000;

/** As the journal writes it. Only the envelope is read, since a rebuild meets every event ever published. */
const ENVELOPE = /^\{[^{]*"subject":"([!#-~]+)","time":"([^"]+)","sequence":(\d{1,15}),/;
const ENVELOPE_BYTES = 512;

function headsOf(records: readonly InputRecord[]): Head[] {
  const heads = new Map<string, { sequence: number; time: string; bytes: Buffer }>();
  for (const { bytes, position, fault } of records) {
    if (fault) throw new Error(`the events topic cannot be read at offset ${position}: ${fault.message}`);
    const [, subject, time, sequence] = ENVELOPE.exec(bytes.toString('latin1', 0, ENVELOPE_BYTES)) ?? [];
    if (subject && time && Number(sequence) > (heads.get(subject)?.sequence ?? 0))
      heads.set(subject, { sequence: Number(sequence), time, bytes });
  }
  return [...heads].map(([subject, { sequence, time, bytes }]) => ({
    subject,
    sequence,
    at: Date.parse(time) || 0,
    body: bytes.toString().replaceAll('\0', '\ufffd'),
  }));
}

/**
 * Keeps a different event from going out under an old id. Whatever is on the events topic that this database does
 * not know of is read back. A subject that is published further than the database has come is held until the
 * database arrives at the same last event, which by its chain means at the same events all along.
 */
export class PublishedHistory {
  /** The subjects that were held at the last look, each with the event that it must arrive at. */
  ahead: readonly Pick<Head, 'subject' | 'sequence'>[] = [];

  constructor(
    private readonly database: Database,
    private readonly topic: EventTopic,
    private readonly onProgress: () => void = () => undefined,
  ) {}

  async look(): Promise<Look> {
    const { database, topic } = this;
    const accounted = await accountedEnds(database.manager);
    const look = { at: performance.now(), ends: await topic.ends() };
    for (const [partition, end] of accounted) {
      // The topic has been made again.
      if (end > (look.ends.get(partition) ?? 0)) await forgetOutlet(database.manager, partition);
    }
    for (const gap of await unaccounted(database.manager, look.ends)) {
      for await (const { records, ...read } of topic.read(gap)) {
        const heads = headsOf(records);
        await database.transaction(async (tx) => {
          await saveHeads(tx, heads);
          await account(tx, [read]);
        });
        this.onProgress();
      }
    }
    this.ahead = await clearHeads(database.manager);
    return look;
  }

  /** Asked in the transaction that holds the events, since the database may have gone back since the look. */
  async admits(tx: Tx, subject: string, { ends, at }: Look): Promise<boolean> {
    const isKnown = (await unaccounted(tx, ends)).length === 0 && !(await isPublishedAhead(tx, subject));
    return isKnown && performance.now() - at < LOOK_KEEPS_MS;
  }
}
