import { setTimeout as sleep } from 'node:timers/promises';
import { inputKind } from '#libs/contracts';
import { KafkaClient, Publisher } from '#libs/kafka';
import { freePort, startPostgres } from '#libs/local-servers';
import { eventually, startExpiry } from '#test/cli';
import { query } from '#test/database';
import { abandon, call, put, trade } from '#test/inputs';
import { describeOnKafka, installation } from '#test/kafka';
import { lossyProxy } from '#test/lossy-proxy';
import { seeded, seeds } from '#test/random';
import { exercises } from '#test/results';
import { clearOfMidnight, tonight } from '#test/tonight';
import { startKafka } from '#tools/kafka/broker';

const SERVICES = ['intake', 'engine', 'relay'];
const PAST_SESSION_TIMEOUT_MS = 12_000;

/** Two replicas of each service, each started again whenever it dies, as an orchestrator would. */
function fleet(env) {
  let wanted = true;
  const replicas = SERVICES.flatMap((name) => [{ name }, { name }]);
  const supervised = replicas.map(async (replica) => {
    while (wanted) await (replica.process = startExpiry(['serve', replica.name], env)).ended;
  });
  const stop = () => {
    wanted = false;
    return Promise.all([...supervised, ...replicas.map(({ process }) => process.stop('SIGKILL'))]);
  };
  return { replicas, stop };
}

/** Trades and instructions without pause. Like any sender, it repeats what was not acknowledged. */
function load(publisher, subject, random) {
  const net = new Map();
  let wanted = true;
  const send = (inputs) =>
    eventually(() =>
      publisher.send(
        inputKind(inputs[0].type).topic,
        inputs.map((sent) => ({ key: sent.id, value: JSON.stringify(sent) })),
      ),
    );
  const series = () => random.pick([call, put])(random.between(26, 30) * 5, subject);
  const sending = (async () => {
    for (let round = 0; wanted || round < 40; round++, await sleep(100)) {
      const trades = Array.from({ length: 60 }, () =>
        trade(random.between(1, 9), series(), `M${random.below(600)}`, `M${random.below(600)}`),
      );
      for (const { data } of trades) {
        for (const [{ member }, sign] of [
          [data.buyer, 1],
          [data.seller, -1],
        ]) {
          const key = `${data.strike} ${data.right} ${member}`;
          net.set(key, (net.get(key) ?? 0) + sign * data.quantity);
        }
      }
      await send(trades);
      await send([abandon(random.between(0, 5), series(), `M${random.below(600)}`)]);
    }
  })();
  return {
    send,
    longs: async () => ((wanted = false), await sending, new Map([...net].filter(([, held]) => held > 0))),
  };
}

describeOnKafka('two replicas of each service, under load', () => {
  let kafka, postgres, proxy, proxied;

  beforeAll(async () => {
    const [port, behind] = [await freePort(), await freePort()];
    proxied = `127.0.0.1:${port}`;
    const listeners = [{ bound: `PROXIED://127.0.0.1:${behind}`, advertised: `PROXIED://${proxied}` }];
    [kafka, postgres, proxy] = await Promise.all([
      startKafka({ listeners }),
      startPostgres({ durable: true }),
      lossyProxy(port, behind),
    ]);
  });

  afterAll(async () => {
    proxy.close();
    await Promise.all([kafka.server.remove(), postgres.server.remove()]);
  });

  it.each(seeds(2))(
    'end with the events of an undisturbed run after the eight faults of seed %i',
    async (seed) => {
      await clearOfMidnight(300_000);
      const random = seeded(seed);
      const { subject, config, settled, deadlines } = tonight();
      await query(postgres.url, `create database night_${seed}`);
      const databaseUrl = postgres.url.replace(/postgres$/, `night_${seed}`);
      const house = await installation({
        config,
        brokers: kafka.broker,
        databaseUrl,
        settings: { EXPIRY_CLOCK_SKEW_MS: '1000' },
      });
      const { replicas, stop } = fleet({ ...house.env, KAFKA_BROKERS: proxied });
      const publisher = new Publisher(
        new KafkaClient({ brokers: [kafka.broker], topicPrefix: house.env.EXPIRY_TOPIC_PREFIX }),
      );
      const traffic = load(publisher, subject, seeded(`load ${seed}`));

      const restart = async ({ server }) => (
        await server.halt(),
        await sleep(random.below(2_000)),
        await server.start()
      );
      const kill = () => random.pick(replicas).process.signal('SIGKILL');
      const faults = {
        kill,
        killAnother: kill,
        async freeze() {
          const { process } = random.pick(replicas.filter(({ name }) => name === SERVICES[(seed + 2) % 3]));
          process.signal('SIGSTOP');
          await sleep(PAST_SESSION_TIMEOUT_MS);
          process.signal('SIGCONT');
        },
        restartKafka: () => restart(kafka),
        restartPostgres: () => restart(postgres),
        async addPartition() {
          const topic = house.client.nameOf(random.pick(['trades', 'instructions', 'expiry-events']));
          await eventually(() =>
            house.admin((admin) => admin.createPartitions({ topicPartitions: [{ topic, count: 3 }] })),
          );
        },
      };

      try {
        await house.awaitEvent('expiry.opened');
        const lost = proxy.loseNextAcknowledgement();
        for (const name of random.shuffle(Object.keys(faults))) {
          await sleep(random.below(1_500));
          await faults[name]();
        }
        await lost;
        const longs = await traffic.longs();
        await traffic.send(settled);
        const cutoffAt = Date.now() + 5_000;
        await traffic.send([deadlines(cutoffAt, cutoffAt + 600_000)]);
        await house.awaitEvent('exercise.determined');

        // Final processing writes its exposures last, so this lock holds it with its events written but not committed.
        await house.whileLocked('exposures', 'share', async () => {
          await traffic.send([deadlines(cutoffAt, cutoffAt)]);
          await eventually(async () =>
            expect(
              await house.sql(`select from pg_locks where not granted and relation = 'exposures'::regclass`),
            ).toHaveLength(1),
          );
          await Promise.all(
            replicas.filter(({ name }) => name === 'engine').map(({ process }) => process.stop('SIGKILL')),
          );
        });
        await house.awaitEvent('expiry.completed');

        const published = await house.lines();
        const distinct = [...new Set(published)].sort();
        expect(published.length).toBeGreaterThan(distinct.length);
        expect(distinct).toEqual((await house.undisturbed()).sort());
        const results = exercises(distinct.map((line) => JSON.parse(line)));
        expect(
          new Map(results.map(({ strike, right, member, long }) => [`${strike} ${right} ${member}`, long])),
        ).toEqual(longs);
      } finally {
        await Promise.allSettled([stop(), traffic.longs().then(() => publisher.close())]);
      }
    },
    600_000,
  );
});
