import { join } from 'node:path';
import { kafkaClassPath, toolFile } from '../kafka/jars';
import type { Night } from './night';
import { Process, type Rig } from './rig';

/** One of `baselines.ts`. */
export function baseline(rig: Rig, name: string, argument: number): Promise<number> {
  return new Process([join(__dirname, 'baselines.js'), name, String(argument)], rig.env).result();
}

/** The records a second of the Kafka Streams application, on the trades that the rig holds. */
export async function kafkaStreams(rig: Rig, { records, contracts }: Night): Promise<number> {
  const jars = await kafkaClassPath(toolFile('bench/peer/pom.xml'));
  const java = [
    '-cp',
    jars,
    '-Xmx2g',
    '-XX:+UseParallelGC',
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=error',
  ];
  const given = [
    rig.kafka.broker,
    rig.client.nameOf('trades'),
    rig.folder,
    String(records),
    String(contracts),
  ];
  return new Process([...java, toolFile('bench/peer/Peer.java'), ...given], {}, 'java').result();
}
