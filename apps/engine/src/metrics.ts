import { Gauge, type Registry } from 'prom-client';
import {
  countDeadLetters,
  type Database,
  divergedSubjects,
  openHolds,
  pendingCorrections,
  readClock,
  readMarket,
  subjectStatuses,
  waitingSubjects,
} from '#libs/store';

const ageOf = (time: number) => (Date.now() - time) / 1000;

/** The state of the whole installation, read from the database at each scrape. */
export function registerMetrics(registry: Registry, { manager }: Database, countFaulty: () => number): void {
  function gauge(name: string, help: string, read: () => Promise<number> | number): void {
    const metric: Gauge = new Gauge({
      name,
      help,
      registers: [registry],
      collect: async () => metric.set(await read()),
    });
  }
  gauge(
    'expiry_watermark_age_seconds',
    'How long ago the time was up to which every input is stored.',
    async () => ageOf((await readClock(manager)).watermark),
  );
  gauge('expiry_engine_lag_seconds', 'How far the engine is behind the watermark.', async () => {
    const { at } = await readMarket(manager);
    return Math.max(0, (await readClock(manager)).watermark - at) / 1000;
  });
  gauge(
    'expiry_waiting_subjects',
    'Subjects whose final processing is due and cannot begin.',
    async () => (await waitingSubjects(manager)).length,
  );
  gauge(
    'expiry_faulty_subjects',
    'Subjects that fail each time this process tries them, or whose secret it lacks.',
    countFaulty,
  );
  gauge(
    'expiry_diverged_subjects',
    'Subjects that are not published further, because the database holds another history than the topic.',
    async () => (await divergedSubjects(manager)).length,
  );
  gauge(
    'expiry_holds',
    'Doubts that hold a final processing until they are mended or released.',
    async () => (await openHolds(manager)).length,
  );
  const stakes: Gauge = new Gauge({
    name: 'expiry_held_dollars',
    help: 'What is at stake in each hold, where there are prices to tell by.',
    labelNames: ['subject', 'code'],
    registers: [registry],
    async collect() {
      const holds = await openHolds(manager);
      stakes.reset();
      for (const { subject, code, dollars } of holds)
        if (dollars !== undefined) stakes.set({ subject, code }, Number(dollars));
    },
  });
  gauge(
    'expiry_pending_corrections',
    'Corrections that await a designee.',
    async () => (await pendingCorrections(manager)).length,
  );
  gauge('expiry_outbox_depth', 'Events and dead letters that Kafka has not yet acknowledged.', async () =>
    (await subjectStatuses(manager)).reduce(
      (sum, { unsent }) => sum + unsent,
      (await countDeadLetters(manager)).unsent,
    ),
  );
  gauge(
    'expiry_dead_letters',
    'Dead letters in the database. Pruning lowers it.',
    async () => (await countDeadLetters(manager)).stored,
  );
}
