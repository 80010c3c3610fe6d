import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { INPUT_TOPICS, OUTPUT_TOPICS } from '#libs/contracts';
import { createTopics, KafkaClient, Publisher, withAdmin } from '#libs/kafka';
import { freePort, type LocalPostgres, LOOPBACK, startPostgres } from '#libs/local-servers';
import { type LocalKafka, startKafka } from '../kafka/broker';
import { CONFIG, MEMBERS, type Night } from './night';

const EXPIRY = join(__dirname, '../../apps/cli/src/main.js');
export const CONSOLE_TOKEN = randomBytes(16).toString('hex');
export const memberToken = (member: string) => `${member}-${CONSOLE_TOKEN}`;
export const PARTITIONS = 4;
/** Every clock is the same one here. */
export const SKEW_MS = 100;

export async function until<T>(
  look: () => Promise<T | undefined | false> | T | undefined | false,
  everyMs = 25,
): Promise<T> {
  for (const deadline = Date.now() + 1_800_000; Date.now() < deadline; await sleep(everyMs)) {
    const found = await look();
    if (found !== undefined && found !== false) return found;
  }
  throw new Error('gave up waiting');
}

/** A process of the product or of a baseline. Its figures come from Linux's /proc. */
export class Process {
  static readonly running = new Set<Process>();
  output = '';
  readonly ended: Promise<unknown>;
  private readonly child: ChildProcess;

  constructor(script: string, args: string[], env: NodeJS.ProcessEnv) {
    this.child = spawn(process.execPath, [script, ...args], { env: { ...process.env, ...env } });
    for (const stream of [this.child.stdout, this.child.stderr])
      stream?.on('data', (text) => (this.output += String(text)));
    this.ended = once(this.child, 'close').finally(() => Process.running.delete(this));
    Process.running.add(this);
  }

  get isRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  get peakMegabytes(): number {
    return (
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8'))?.[1] ?? 0) / 1024
    );
  }

  get cpuSeconds(): number {
    const [user, system] = readFileSync(`/proc/${this.child.pid}/stat`, 'utf8').split(' ').slice(13, 15);
    return (Number(user) + Number(system)) / 100;
  }

  async says(text: string): Promise<void> {
    await until(() => this.output.includes(text) || !this.isRunning, 5);
    if (!this.output.includes(text)) throw new Error(`a process ended early:\n${this.output}`);
  }

  async stop(): Promise<void> {
    this.child.kill();
    await this.ended;
  }
}

/** Real servers with durability on, and one topic of trades that many runs read. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'expiry-bench-'));
  readonly configFile = join(this.folder, 'config.json');
  client: KafkaClient;
  private prefix = 'bench';

  private constructor(
    readonly kafka: LocalKafka,
    readonly postgres: LocalPostgres,
    readonly consoleAddress: string,
    readonly gatewayAddress: string,
  ) {
    this.client = new KafkaClient({ brokers: [kafka.broker], topicPrefix: this.prefix });
    writeFileSync(this.configFile, JSON.stringify(CONFIG));
    process.on('exit', () => rmSync(this.folder, { recursive: true, force: true }));
  }

  static async start(): Promise<Rig> {
    const settings = { 'log.segment.delete.delay.ms': '0' };
    const servers = await Promise.all([
      startKafka({ settings }),
      startPostgres({ durable: true, settings: { shared_buffers: '2GB' } }),
    ]);
    return new Rig(...servers, `${LOOPBACK}:${await freePort()}`, `${LOOPBACK}:${await freePort()}`);
  }

  databaseUrl(name = 'night'): string {
    return this.postgres.url.replace(/postgres$/, name);
  }

  get env(): NodeJS.ProcessEnv {
    return {
      DATABASE_URL: this.databaseUrl(),
      KAFKA_BROKERS: this.kafka.broker,
      EXPIRY_TOPIC_PREFIX: this.prefix,
      EXPIRY_SECRET: 'a secret that is only for benchmarks',
      EXPIRY_CONSOLE: this.consoleAddress,
      EXPIRY_CONSOLE_USERS: `reader:${CONSOLE_TOKEN}`,
      EXPIRY_GATEWAY: this.gatewayAddress,
      EXPIRY_GATEWAY_USERS: MEMBERS.map((member) => `${member}:desk:${memberToken(member)}`).join(),
      EXPIRY_CONFIG: this.configFile,
      EXPIRY_CLOCK_SKEW_MS: String(SKEW_MS),
    };
  }

  expiry(...args: string[]): Process {
    return new Process(EXPIRY, args, this.env);
  }

  async consoleIsLive(): Promise<void> {
    const headers = { authorization: `Bearer ${CONSOLE_TOKEN}` };
    const session = async () =>
      (await fetch(`http://${this.consoleAddress}/api/session`, { headers })).text();
    await until(async () => (await session()).includes('"live"'), 200);
  }

  async administer(...statements: string[]): Promise<void> {
    const client = new Client(this.postgres.url);
    await client.connect();
    for (const statement of statements) await client.query(statement);
    await client.end();
  }

  emptyDatabase(): Promise<void> {
    return this.administer(
      'drop database if exists night with (force)',
      'create database night',
      'checkpoint',
    );
  }

  /** Starts a new set of topics, with the night's trades waiting on the first. */
  async loadTrades(night: Night): Promise<void> {
    await this.deleteTopics(true);
    this.prefix += '-next';
    this.client = new KafkaClient({ brokers: [this.kafka.broker], topicPrefix: this.prefix });
    await createTopics(this.client, { partitions: PARTITIONS });
    const publisher = new Publisher(this.client);
    for (let sent = 0; sent < night.size.trades; sent += 2_500) {
      const partition = (sent / 2_500) % PARTITIONS;
      await publisher.send(
        'trades',
        Array.from({ length: 2_500 }, () => ({ partition, value: night.trade() })),
      );
    }
    await publisher.close();
  }

  /** Everything but the trades starts afresh. */
  async reset(): Promise<void> {
    await this.deleteTopics(false);
    await until(
      () =>
        createTopics(this.client, { partitions: PARTITIONS }).then(
          (made) => made.length > 0,
          () => false,
        ),
      200,
    );
    await this.emptyDatabase();
  }

  private deleteTopics(tradesToo: boolean): Promise<void> {
    return withAdmin(this.client, async (admin) => {
      const doomed = [...INPUT_TOPICS, ...OUTPUT_TOPICS]
        .filter((topic) => tradesToo || topic !== 'trades')
        .map((topic) => this.client.nameOf(topic));
      const listed = async () => (await admin.listTopics()).filter((name) => doomed.includes(name));
      const topics = await listed();
      if (topics.length > 0) await admin.deleteTopics({ topics, timeout: 30_000 });
      await until(async () => (await listed()).length === 0);
    });
  }
}
