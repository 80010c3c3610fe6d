// The kinds of fault. Each gets ready, and gives `strike`, which brings the fault on, and `heal`, which is called
// only once the night has completed in spite of it. The long form brings on the quicker ones several `times` a seed.
import { setTimeout as sleep } from 'node:timers/promises';
import { sendCompressed, sendFromJava } from './batches';
import { eventually, expiry } from './cli';
import { expectInSync } from './cluster';
import { put, trade } from './inputs';
import { sleepUntil } from './tonight';

export const MOMENTS = ['in trading', 'at the cutoff', 'in final processing'];
const AND_AFTERWARDS = [...MOMENTS, 'once the results are out'];

/** Takes the odd batches, and never expires. */
export const FAR = { product: 'ZCW', expiry: '2100-03' };

const inSync = ({ house }) => eventually(() => house.admin(expectInSync));

/** The first seed takes the first of KAFKA_BROKERS. */
const brokerOf = ({ cluster, seed }) => cluster.nodes[(seed - 1) % 3];

async function actAsUsers({ house, fleet, name }, { direct }) {
  const KAFKA_BROKERS = `${direct},${house.env.KAFKA_BROKERS}`;
  const [decided, clicked, verified, instructed] = await Promise.all([
    expiry(['decide', 'none', 'accept', '--by', 'president'], { ...house.env, KAFKA_BROKERS }),
    fleet.console('decisions', { correction: 'none', decision: 'accept' }),
    expiry(['summary'], { ...house.env, KAFKA_BROKERS }),
    fleet.gateway('instructions', {
      id: name,
      ...put(150, FAR),
      account: 'house',
      action: 'abandon',
      quantity: 1,
    }),
  ]);
  expect((await instructed.json()).status).toMatch(/^(rejected|pending)$/);
  expect([decided, clicked.status, verified]).toMatchObject([
    { code: 0, stderr: '' },
    202,
    { code: 0, stderr: '' },
  ]);
}

export const FAULTS = {
  'a replica is killed': {
    ready: ({ fleet, random }) => ({ strike: () => random.pick(fleet.replicas).process.stop('SIGKILL') }),
  },

  'both engines are killed': {
    moments: ['in final processing'],
    ready: ({ fleet }) => ({
      strike: () => Promise.all(fleet.named('engine').map(({ process }) => process.stop('SIGKILL'))),
    }),
  },

  'a replica freezes': {
    ready({ fleet, random, seed }) {
      const { process } = random.pick(fleet.named(['intake', 'engine', 'relay'][(seed - 1) % 3]));
      return { strike: () => process.signal('SIGSTOP'), heal: () => process.signal('SIGCONT') };
    },
  },

  'an intake freezes inside COPY': {
    moments: ['in trading', 'at the cutoff'],
    ready({ house, fleet }) {
      const copying = (wait) =>
        eventually(async () => {
          const [{ application_name: id }] = await house.sql(
            `select application_name from pg_stat_activity
             where datname = current_database() and query like 'copy dead_letters%' and state = 'active' and wait_event = $1`,
            [wait],
          );
          return fleet.replicas.find((replica) => replica.id === id).process;
        });
      let frozen;
      return {
        async strike() {
          await house.whileLocked('dead_letters', 'share', async () => {
            await house.sendRaw('trades', [{ value: 'not JSON' }]);
            (frozen = await copying('relation')).signal('SIGSTOP');
          });
          await copying('ClientRead');
        },
        heal: () => frozen.signal('SIGCONT'),
      };
    },
  },

  'a broker is killed': {
    ready(scene) {
      const { server } = brokerOf(scene);
      return { strike: () => server.halt(), heal: () => server.start().then(() => inSync(scene)) };
    },
  },

  'a broker freezes': {
    ready(scene) {
      const node = brokerOf(scene);
      let acted;
      return {
        async strike() {
          await node.server.freeze();
          (acted = actAsUsers(scene, node)).catch(() => {});
        },
        async heal() {
          await acted.finally(() => node.server.thaw());
          await inSync(scene);
        },
      };
    },
  },

  'a broker is cut off from the controller': {
    moments: ['a failover before the cutoff', ...MOMENTS],
    ready: (scene) => ({
      strike: () => scene.cluster.cutOff(brokerOf(scene)),
      heal: () => (scene.cluster.mend(), inSync(scene)),
    }),
  },

  'the services reach only a deposed broker': {
    moments: ['a failover before the cutoff'],
    ready(scene) {
      const { cluster, house } = scene;
      const deposed = brokerOf(scene);
      return {
        // The senders go on with the new leaders, and all that the services hear is that nothing has come.
        async strike(cutoffAt) {
          const cutAt = Date.now();
          cluster.cutOff(deposed);
          cluster.nodes.forEach((node) => node !== deposed && node.clients.cut());
          await sleepUntil(cutoffAt + 3_000);
          expect(await house.watermark()).toBeLessThan(cutAt);
          cluster.nodes.forEach(({ clients }) => clients.mend());
        },
        heal: () => (cluster.mend(), inSync(scene)),
      };
    },
  },

  'connections to Kafka go silent': {
    ready: ({ cluster }) => ({
      strike: () => cluster.nodes.forEach(({ clients }) => clients.silence()),
      heal: () => cluster.mend(),
    }),
  },

  'the brokers restart in turn': {
    ready(scene) {
      async function roll() {
        for (const { server } of scene.random.shuffle(scene.cluster.nodes)) {
          await server.stop();
          await server.start();
          await inSync(scene);
        }
      }
      let rolling;
      return { strike: () => void (rolling = roll()).catch(() => {}), heal: () => rolling };
    },
  },

  "the brokers' clocks step back": {
    times: 3,
    moments: ['in trading', 'at the cutoff'],
    ready: ({ cluster, watcher, name }) => ({
      strike: () => cluster.setClocksBack(4_000),
      async heal() {
        await watcher.until(name, ({ data }) => data.code === 'stamped-behind-watermark');
        cluster.setClocksBack(0);
      },
    }),
  },

  'an acknowledgement is lost': {
    times: 3,
    ready({ cluster, watcher, name }) {
      const { repeats } = watcher;
      return {
        strike: () => void cluster.loseAcknowledgement(),
        heal: () => watcher.until(name, () => watcher.repeats > repeats),
      };
    },
  },

  'a partition is added': {
    ready({ house, random }) {
      const topic = house.client.nameOf(random.pick(['trades', 'instructions', 'expiry-events']));
      return {
        strike: () =>
          house.admin((admin) => admin.createPartitions({ topicPartitions: [{ topic, count: 4 }] })),
      };
    },
  },

  'an odd batch comes': {
    ready({ house, seed }) {
      const isHuge = seed % 5 === 0;
      const trades = Array.from({ length: isHuge ? 130_000 : 1_000 }, () => trade(1, put(150, FAR)));
      const values = () => trades.map((sent) => JSON.stringify(sent));
      return {
        strike: () =>
          isHuge ? sendFromJava(house, 'zstd', trades, 60_000_000) : sendCompressed(house, 'LZ4', values()),
        heal: () =>
          eventually(async () =>
            expect(
              await house.sql(`select long::int from positions where subject = 'ZCW/2100-03' and long > 0`),
            ).toEqual([{ long: trades.length }]),
          ),
      };
    },
  },

  'the database restarts': {
    times: 3,
    ready: ({ primary, random }) => ({ strike: () => primary.restart(() => sleep(random.below(2_000))) }),
  },

  'connections to the database go silent': {
    ready: ({ primary }) => ({ strike: () => primary.gate.silence(), heal: () => primary.gate.mend() }),
  },

  'a standby that is behind is promoted': {
    times: 3,
    moments: AND_AFTERWARDS.toReversed(),
    async ready({ primary }) {
      const standby = await primary.standby();
      return { opened: standby.fallBehind, strike: standby.promote };
    },
  },

  'a backup is restored': {
    times: 3,
    moments: AND_AFTERWARDS,
    ready: async ({ primary }) => ({ strike: await primary.backUp() }),
  },
};
