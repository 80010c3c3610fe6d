import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Board, type Session } from '#libs/board';
import { KafkaClient, RehearsalClock, TopicReader } from '#libs/kafka';
import type { Instant } from '#libs/rules';
import { Loop, ServiceContext } from '#libs/service';

const POLL_MS = 500;
/** A pass that takes longer than this is a backlog or, if nothing is coming in, a lost connection. */
const BEHIND_MS = 2_000;
const SILENT_MS = 5_000;

/** Keeps the board up to date from the output topics. It starts from their beginning and stores nothing. */
@Injectable()
export class Feed extends Loop implements OnApplicationShutdown {
  readonly board = new Board();
  readonly client: KafkaClient;
  private readonly readers;
  private readonly clock: RehearsalClock | undefined;
  private caughtUpAt = -Infinity;
  private heardAt = performance.now();

  constructor(context: ServiceContext) {
    super(context, 'feed');
    this.client = new KafkaClient(context.environment.kafka, context.log);
    const client = this.client.impatient;
    this.readers = {
      events: new TopicReader(client, 'expiry-events'),
      deadLetters: new TopicReader(client, 'dead-letters'),
    };
    this.clock = context.environment.rehearsal ? new RehearsalClock(client) : undefined;
  }

  get state(): Session['feed'] {
    if (performance.now() - this.heardAt > SILENT_MS) return 'disconnected';
    return performance.now() - this.caughtUpAt > BEHIND_MS + POLL_MS ? 'behind' : 'live';
  }

  get now(): Instant {
    return Math.max(0, this.clock?.time ?? Date.now());
  }

  protected async step(): Promise<number> {
    for await (const { partition, records } of this.readers.events.readNew()) {
      for (const { position, bytes } of records)
        this.board.addEvent(bytes.toString(), `record ${position} of partition ${partition}`);
      this.hear();
    }
    for await (const { records } of this.readers.deadLetters.readNew()) {
      for (const { bytes } of records) this.board.addDeadLetter(bytes.toString());
      this.hear();
    }
    await this.clock?.readNew();
    this.caughtUpAt = this.heardAt = performance.now();
    return POLL_MS;
  }

  /** The first pass reads the whole topic, and the process is alive for as long as it gets on. */
  private hear(): void {
    this.heardAt = performance.now();
    this.beat();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.readers.events.close(), this.readers.deadLetters.close(), this.clock?.close()]);
  }
}
