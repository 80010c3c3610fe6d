import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Board, type Session } from '#libs/board';
import { KafkaClient, RehearsalClock, TopicReader } from '#libs/kafka';
import { formatInstant, type Instant } from '#libs/rules';
import { Loop, ServiceContext } from '#libs/service';

const POLL_MS = 500;
const POLL_FOR_ANSWER_MS = 80;
/** A pass that takes longer than this is a backlog or, if nothing is coming in, a lost connection. */
const BEHIND_MS = 2_000;
const SILENT_MS = 5_000;

/** Keeps the board up to date from the output topics. It starts from their beginning and stores nothing. */
@Injectable()
export class Feed extends Loop implements OnApplicationShutdown {
  /** Whether it has read the topics through, and so has more than a part of each book. */
  hasCaughtUp = false;
  readonly client: KafkaClient;
  private readonly readers;
  private readonly clock: RehearsalClock | undefined;
  private readonly waiting = new Set<() => void>();
  private caughtUpAt = -Infinity;
  private heardAt = performance.now();

  constructor(
    context: ServiceContext,
    readonly board: Board,
  ) {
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

  /** How far it can be trusted, and the time. */
  session(): Pick<Session, 'feed' | 'rehearsal' | 'now'> {
    return { feed: this.state, rehearsal: this.clock !== undefined, now: formatInstant(this.now) };
  }

  /** Reads more often until the events make `isDone` true, or the time is up. */
  async until(isDone: () => boolean, limitMs: number): Promise<void> {
    if (isDone()) return;
    await new Promise<void>((resolve) => {
      const end = () => {
        clearTimeout(timer);
        this.waiting.delete(look);
        resolve();
      };
      const look = () => isDone() && end();
      const timer = setTimeout(end, limitMs);
      if (this.waiting.add(look).size === 1) this.wake();
    });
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
    this.hasCaughtUp = true;
    for (const look of this.waiting) look();
    return this.waiting.size > 0 ? POLL_FOR_ANSWER_MS : POLL_MS;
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
