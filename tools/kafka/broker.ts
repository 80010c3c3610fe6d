import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, Keeper, LOOPBACK } from '#libs/local-servers';
import { kafkaClassPath } from './jars';

export interface LocalKafka {
  readonly broker: string;
  readonly server: Keeper;
}

const LAUNCH = `
  jars=$1 settings=$2 cluster=$3 main=$4 flags=$5; shift 5
  [ -d "$(dirname "$settings")/data" ] ||
    java -cp "$jars" -XX:TieredStopAtLevel=1 kafka.tools.StorageTool format -t "$cluster" -c "$settings" "$@" || exit
  exec java -cp "$jars" -Xmx768m -XX:+UseSerialGC $flags -Dorg.slf4j.simpleLogger.defaultLogLevel=warn \\
    -Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info "$main" "$settings"`;

/** A short-lived broker spends more on Java's optimising compiler than it gets back. */
const QUICK_JIT = '-XX:TieredStopAtLevel=1';

export interface KafkaOptions {
  /** More listeners, each as it is bound and as it is advertised. */
  readonly listeners?: readonly { readonly bound: string; readonly advertised?: string }[];
  readonly settings?: Readonly<Record<string, string>>;
  readonly formatFlags?: readonly string[];
  /** For one node of several, whose `settings` then say how they find each other. */
  readonly clusterId?: string;
  /** A Java class or source file that starts the node in place of Kafka's own. */
  readonly main?: string;
  readonly javaFlags?: string;
}

export function newClusterId(): string {
  return `A${randomBytes(16).toString('base64url').slice(1)}`;
}

/** One Apache Kafka node, broker and controller both, on free loopback ports. */
export async function startKafka(extra: KafkaOptions = {}): Promise<LocalKafka> {
  const jars = await kafkaClassPath();
  const broker = `${LOOPBACK}:${await freePort()}`;
  const controller = `${LOOPBACK}:${await freePort()}`;
  const folder = mkdtempSync(join(tmpdir(), 'expiry-kafka-'));
  const listeners = [{ bound: `PLAINTEXT://${broker}` }, ...(extra.listeners ?? [])];
  const settings = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `${listeners.map(({ bound }) => bound).join(',')},CONTROLLER://${controller}`,
    'advertised.listeners': listeners.map(({ bound, advertised }) => advertised ?? bound).join(','),
    'listener.security.protocol.map':
      'CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,PROXIED:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL,SASL_PLAINTEXT:SASL_PLAINTEXT',
    'log.dirs': join(folder, 'data'),
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 4_000,
    ...extra.settings,
  };
  const file = join(folder, 'server.properties');
  writeFileSync(
    file,
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );

  const log = join(folder, 'log');
  function probe(): Promise<void> {
    if (!readFileSync(log, 'utf8').includes('Kafka Server started'))
      return Promise.reject(new Error('not yet'));
    truncateSync(log);
    return Promise.resolve();
  }
  const { clusterId = newClusterId(), main = 'kafka.Kafka', javaFlags = QUICK_JIT, formatFlags = [] } = extra;
  const command = ['/bin/sh', '-c', LAUNCH, 'kafka', jars, file, clusterId, main, javaFlags, ...formatFlags];
  const server = new Keeper({ folder, command, stopSignal: 'KILL', probe });
  await server.start();
  return { broker, server };
}
