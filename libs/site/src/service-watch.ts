import type { Logger } from 'pino';
import type { ServiceStates } from '#libs/board';
import { CORE_SERVICES, type CoreService } from '#libs/contracts';
import { type KafkaClient, LogEndReader } from '#libs/kafka';
import { type RunningService, startChore } from '#libs/service';
import { hear, type Hearing, stateOf } from './hearing';

/** Follows the heartbeats, on connections of its own, so that a topic that is missing or refused never holds up the feed. */
export class ServiceWatch {
  private readonly heard = new Map<CoreService, Hearing>();
  private readonly chore: RunningService;

  constructor(client: KafkaClient, log: Logger) {
    const reader = new LogEndReader(client, ['expiry-heartbeats']);
    const topic = client.nameOf('expiry-heartbeats');
    this.chore = startChore(
      {
        everyMs: 1_000,
        failed: `cannot tell whether the services are running; check that ${topic} exists (expiry topics) and may be described`,
        mended: 'heartbeats can be heard again',
        run: async () => {
          const ends = await reader.read();
          for (const [partition, service] of CORE_SERVICES.entries()) {
            const end = ends[partition]?.end;
            if (end === undefined) throw new Error(`${topic} must have ${CORE_SERVICES.length} partitions`);
            this.heard.set(service, hear(this.heard.get(service), end, performance.now()));
          }
        },
        close: () => reader.close(),
      },
      log,
    );
  }

  get states(): ServiceStates {
    const of = (service: CoreService) => stateOf(this.heard.get(service), performance.now());
    return { intake: of('intake'), engine: of('engine'), relay: of('relay') };
  }

  close(): Promise<void> {
    return this.chore.close();
  }
}
