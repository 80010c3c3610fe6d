import type { Outgoing, OutputTopic } from '#libs/contracts';
import type { Stretch } from '#libs/records';
import {
  account,
  claimDeadLetters,
  claimEvents,
  type Database,
  eventsAfter,
  hasUnsentDeadLetters,
  markEventsSent,
  subjectsWithUnsent,
} from '#libs/store';
import type { Look, PublishedHistory } from './published-history';

/** Resolves only once the records are safely delivered, in order. If that is to a topic, it says where they are. */
export type Deliver = (topic: OutputTopic, records: readonly Outgoing[]) => Promise<Stretch[]>;

const EVENTS_PER_SEND = 3_000;
const SENDS_PER_TURN = 8;
const DEAD_LETTERS_PER_TURN = 100;
const LOOK_AGAIN_MS = 1_000;

/** Publishes the outbox in order, at least once. Replicas share the subjects. */
export class Relay {
  constructor(
    private readonly database: Database,
    private readonly deliver: Deliver,
    /** A file has none. */
    private readonly history?: PublishedHistory,
  ) {}

  /** Gives each subject with unsent events one turn, and says whether anything was sent. */
  async step(): Promise<boolean> {
    let sent = false;
    const subjects = await subjectsWithUnsent(this.database.manager);
    let look = await this.history?.look();
    for (const subject of subjects) {
      if (this.history?.ahead.some((head) => head.subject === subject)) continue;
      if (look && performance.now() - look.at > LOOK_AGAIN_MS) look = await this.history?.look();
      sent = (await this.sendEvents(subject, look)) || sent;
    }
    return (await this.sendDeadLetters()) || sent;
  }

  async drain(): Promise<void> {
    while (await this.step());
  }

  private sendEvents(subject: string, look: Look | undefined): Promise<boolean> {
    return this.database.transaction(async (tx) => {
      let events = await claimEvents(tx, subject, EVENTS_PER_SEND);
      let sent: number | undefined;
      const written: Stretch[] = [];
      for (let sends = 1, last; (last = events.at(-1)); sends++) {
        if (look && !(await this.history?.admits(tx, subject, look))) break;
        const hasMore = events.length === EVENTS_PER_SEND && sends < SENDS_PER_TURN;
        // The next are read while these are on their way.
        const work = [
          this.deliver(
            'expiry-events',
            events.map(({ body }) => ({ key: subject, value: body })),
          ),
          hasMore ? eventsAfter(tx, subject, last.sequence, EVENTS_PER_SEND) : Promise.resolve([]),
        ] as const;
        await Promise.allSettled(work);
        written.push(...(await work[0]));
        [sent, events] = [last.sequence, await work[1]];
      }
      if (sent !== undefined) await markEventsSent(tx, subject, sent);
      if (written.length > 0) await account(tx, written);
      return sent !== undefined;
    });
  }

  private async sendDeadLetters(): Promise<boolean> {
    if (!(await hasUnsentDeadLetters(this.database.manager))) return false;
    return this.database.transaction(async (tx) => {
      const letters = await claimDeadLetters(tx, DEAD_LETTERS_PER_TURN);
      if (letters.length > 0) await this.deliver('dead-letters', letters);
      return letters.length > 0;
    });
  }
}
