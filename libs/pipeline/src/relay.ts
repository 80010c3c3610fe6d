import type { Outgoing, OutputTopic } from '#libs/contracts';
import {
  claimDeadLetters,
  claimEvents,
  type Database,
  hasUnsentDeadLetters,
  markEventsSent,
  subjectsWithUnsent,
} from '#libs/store';

/** Resolves only once the records are safely delivered, in order. */
export type Deliver = (topic: OutputTopic, records: readonly Outgoing[]) => Promise<void>;

const EVENTS_PER_TURN = 5_000;
const DEAD_LETTERS_PER_TURN = 100;

/** Publishes the outbox in order, at least once. Replicas share the subjects. */
export class Relay {
  constructor(
    private readonly database: Database,
    private readonly deliver: Deliver,
  ) {}

  /** Gives each subject with unsent events one turn, and says whether anything was sent. */
  async step(): Promise<boolean> {
    let sent = false;
    for (const subject of await subjectsWithUnsent(this.database.manager)) {
      sent = (await this.sendEvents(subject)) || sent;
    }
    return (await this.sendDeadLetters()) || sent;
  }

  async drain(): Promise<void> {
    while (await this.step());
  }

  private sendEvents(subject: string): Promise<boolean> {
    return this.database.transaction(async (tx) => {
      const events = await claimEvents(tx, subject, EVENTS_PER_TURN);
      const last = events.at(-1);
      if (!last) return false;
      await this.deliver(
        'expiry-events',
        events.map(({ body }) => ({ key: subject, value: body })),
      );
      await markEventsSent(tx, subject, last.sequence);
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
