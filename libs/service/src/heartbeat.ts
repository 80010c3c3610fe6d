import { type CoreService, heartbeatRecord } from '#libs/contracts';
import { KafkaClient, Publisher } from '#libs/kafka';
import { startChore } from './chore';
import type { RunningService, ServiceContext } from './context';

/** Beats only while the service is working, so one that fails or is stuck falls as silent as one that is dead. */
export function startHeartbeat(
  service: CoreService,
  { environment, health, log }: ServiceContext,
): RunningService {
  const client = new KafkaClient(environment.kafka, log).impatient;
  const [publisher, topic] = [new Publisher(client), client.nameOf('expiry-heartbeats')];
  return startChore(
    {
      everyMs: 2_000,
      failed: `heartbeats cannot be sent, and the work goes on without them; check that ${topic} exists (expiry topics) and may be written`,
      mended: 'heartbeats can be sent again',
      async run() {
        if (health.isWorking(service)) await publisher.send('expiry-heartbeats', [heartbeatRecord(service)]);
      },
      close: () => publisher.close(),
    },
    log,
  );
}
