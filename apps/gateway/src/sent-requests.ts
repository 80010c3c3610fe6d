import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { isRequestType, Members, type Request } from '#libs/board';
import { readInput, structuredForm } from '#libs/contracts';
import { TopicReader } from '#libs/kafka';
import { isRecent } from '#libs/proof';
import type { InputRecord } from '#libs/records';
import { Refusal } from '#libs/rules';
import { type RunningService, ServiceContext, startChore } from '#libs/service';
import { Feed } from '#libs/site';

/**
 * Follows the instructions topic, so that every replica knows what is sent and not yet answered. Without the right to
 * read it, a replica knows only of what it has sent itself.
 */
@Injectable()
export class SentRequests implements OnApplicationShutdown {
  private readonly chore: RunningService;

  constructor(
    private readonly context: ServiceContext,
    private readonly feed: Feed,
    private readonly members: Members,
  ) {
    const reader = new TopicReader(feed.client.impatient, 'instructions');
    this.chore = startChore(
      {
        everyMs: 1_000,
        failed: `pending requests are shown only by the replica that sent them; check that ${feed.client.nameOf('instructions')} may be read`,
        mended: 'the instructions topic can be read again',
        run: async () => {
          // Nearly all have their answers by then, and need not be kept.
          if (!feed.hasCaughtUp) return;
          if (feed.session().figures === 'current') members.engineSeenAt = feed.now;
          for await (const { records } of reader.readNew()) for (const record of records) this.take(record);
        },
        close: () => reader.close(),
      },
      context.log,
    );
  }

  onApplicationShutdown(): Promise<void> {
    return this.chore.close();
  }

  private take({ bytes, stamp, wrapping }: InputRecord): void {
    const { rehearsal } = this.context.environment;
    const json = structuredForm(bytes, wrapping?.().headers);
    if (json instanceof Refusal || (!rehearsal && stamp === undefined)) return;
    const read = readInput(json, { topic: 'instructions', receivedAt: rehearsal ? undefined : stamp });
    if ('refusal' in read || !isRequestType(read.input.type)) return;
    // A checkpoint may not carry the answer to an old instruction. A threshold stands for as long as it is the latest.
    if (read.input.type === 'threshold.set' || isRecent(read.receivedAt, this.feed.now))
      this.members.onSent(read.input as Request, read.receivedAt);
  }
}
