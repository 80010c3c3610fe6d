import { randomBytes } from 'node:crypto';
import { Partitioners } from 'kafkajs';
import { Client } from 'pg';
import { CORE_SERVICES, heartbeatRecord, inputKind } from '#libs/contracts';
import { createTopics, KafkaClient, TopicReader, withAdmin } from '#libs/kafka';
import { eventually, expiry, readLines, scratchFile, startExpiry } from './cli';
import { emptyDatabaseUrl, query } from './database';

/** The global set-up has said loudly why, if there is no Kafka. */
export const describeOnKafka = process.env.TEST_KAFKA_BROKERS ? describe : describe.skip;

export const SECRET = 'a secret that is only for these tests';

const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}, 60_000);

/** Topics and a database that no other test uses, and the means to run the product on them. */
export async function installation({
  rehearsal = false,
  config = {},
  partitions = 2,
  brokers = process.env.TEST_KAFKA_BROKERS,
  databaseUrl = '',
  settings = {},
  topicPrefix = `test-${randomBytes(5).toString('hex')}`,
  /** For the test's own queries, where the services' address is one that fails. */
  directUrl = undefined,
} = {}) {
  const client = new KafkaClient({ brokers: brokers.split(','), topicPrefix });
  const topics = await createTopics(client, { partitions });
  if (brokers === process.env.TEST_KAFKA_BROKERS) {
    cleanUps.push(() => withAdmin(client, (admin) => admin.deleteTopics({ topics })).catch(() => {}));
  }
  const env = {
    KAFKA_BROKERS: brokers,
    DATABASE_URL: databaseUrl || (await emptyDatabaseUrl()),
    EXPIRY_TOPIC_PREFIX: topicPrefix,
    EXPIRY_SECRET: SECRET,
    EXPIRY_REHEARSAL: String(rehearsal),
    EXPIRY_CLOCK_SKEW_MS: '200',
    EXPIRY_CONFIG: scratchFile('config.json', JSON.stringify(config)),
    ...settings,
  };

  directUrl ??= () => env.DATABASE_URL;

  async function producer(options = {}) {
    const made = client.kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner, ...options });
    await made.connect();
    cleanUps.push(() => made.disconnect());
    return made;
  }

  let shared;
  /** Returns the time that the broker stamped on them. */
  async function sendRaw(topic, messages, through = undefined) {
    const sender = through ?? (await (shared ??= producer()));
    const [{ logAppendTime }] = await sender.send({ topic: client.nameOf(topic), messages });
    return Number(logAppendTime);
  }

  const send = (sent, { through = undefined, ...message } = {}) =>
    sendRaw(inputKind(sent.type).topic, [{ partition: 0, value: JSON.stringify(sent), ...message }], through);

  async function lines(topic = 'expiry-events') {
    const reader = new TopicReader(client, topic);
    const found = [];
    try {
      for await (const { records } of reader.readNew())
        found.push(...records.map(({ bytes }) => bytes.toString()));
    } finally {
      await reader.close();
    }
    return found;
  }

  const events = async (topic = undefined) => (await lines(topic)).map((line) => JSON.parse(line));

  const awaitEvent = (type, count = 1) =>
    eventually(async () => {
      const found = await events();
      expect(found.filter((event) => event.type === type).length).toBeGreaterThanOrEqual(count);
      return found;
    });

  const sql = (text, parameters = []) => query(directUrl(), text, parameters);

  /** Plays the part of the services' heartbeats, until the test ends. */
  async function feignHeartbeats() {
    const beat = () => sendRaw('expiry-heartbeats', CORE_SERVICES.map(heartbeatRecord));
    await beat();
    let beating;
    const timer = setInterval(() => (beating = beat().catch(() => {})), 1_000);
    cleanUps.push(() => (clearInterval(timer), beating));
  }

  return {
    client,
    env,
    producer,
    send,
    sendRaw,
    feignHeartbeats,
    sendAll: async (...inputs) => {
      for (const sent of inputs.flat()) await send(sent);
    },
    lines,
    events,
    awaitEvent,
    sql,
    watermark: async () => Number((await sql('select watermark from clock'))[0].watermark),
    /** The events that `expiry run` gives on an export: those of a run that nothing disturbed. */
    undisturbed: async () => {
      const [exported, output] = [scratchFile('export.ndjson'), scratchFile('events.ndjson')];
      expect(await expiry(['export', exported], env)).toMatchObject({ code: 0 });
      await expiry(['run', exported, '--events', output], env);
      return readLines(output).filter((line) => line.includes('"sequence"'));
    },
    whileLocked: async (table, mode, work) => {
      const connection = new Client(directUrl()).on('error', () => {});
      await connection.connect();
      await connection.query(`begin; lock ${table} in ${mode} mode`);
      await work().finally(() => connection.end());
    },
    /** As retention would. */
    trimTrades: (offset) =>
      withAdmin(client, async (admin) => {
        const topic = client.nameOf('trades');
        await admin.fetchTopicOffsets(topic);
        await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: String(offset) }] });
      }),
    admin: (work) => withAdmin(client, work),
    expiry: (...args) => expiry(args, env),
    serve: async (...services) => {
      const running = startExpiry(['serve', ...services], env);
      await eventually(() =>
        expect(running.stderr.match(/"msg":"started"/g) ?? running.stderr).toHaveLength(services.length || 3),
      );
      return running;
    },
  };
}
