import type { Outgoing, OutputTopic } from '#libs/contracts';
import type { Stretch } from '#libs/records';
import {
  account,
  claimDeadLetters,
  claimEvents,
  type Database,
  hasUnsentDeadLetters,
  markEventsSent,
  subjectsWithUnsent,
} from '#libs/store';
import type { Look, PublishedHistory } from './published-history';

/** Resolves only once the records are safely delivered, in order. If that is to a topic, it says where they are. */
export type Deliver = (topic: OutputTopic, records: readonly Outgoing[]) => Promise<Stretch[]>;

const EVENTS_PER_TURN = 5_000;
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
      const events = await claimEvents(tx, subject, EVENTS_PER_TURN);
      const last = events.at(-1);
      if (!last || (look && !(await this.history?.admits(tx, subject, look)))) return false;
      const written = await this.deliver(
        'expiry-events',
        events.map(({ body }) => ({ key: subject, value: body })),
      );
      await markEventsSent(tx, subject, last.sequence);
      if (written.length > 0) await account(tx, written);
      return true;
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
