import { execFile } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '#libs/errors';

const run = promisify(execFile);

/** Java or Kafka's jars cannot be had on this machine. */
export class KafkaUnavailable extends Error {}

async function checkJava(): Promise<void> {
  const { stderr } = await run('java', ['-version']).catch(() => ({ stderr: '' }));
  const major = Number(/version "(\d+)/.exec(stderr)?.[1] ?? 0);
  if (major < 17) throw new KafkaUnavailable('Kafka needs Java 17 or later, and there is none on the PATH');
}

/** A file in `tools`, whether this runs from there or from `dist`. */
export function toolFile(path: string): string {
  return join(__dirname, existsSync(join(__dirname, 'pom.xml')) ? '..' : '../../../tools', path);
}

/** Fetches the jars with Maven the first time, and returns a class path for them. */
export async function kafkaClassPath(pom = toolFile('kafka/pom.xml')): Promise<string> {
  await checkJava();
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  const jars = join(cache, 'clearing-expiry', `kafka-${hash('sha256', readFileSync(pom)).slice(0, 12)}`);
  if (!existsSync(jars)) {
    process.stderr.write(`Fetching Apache Kafka with Maven, once, into ${jars}\n`);
    mkdirSync(dirname(jars), { recursive: true });
    const partial = mkdtempSync(`${jars}-`);
    try {
      await run('mvn', [
        '-B',
        '-q',
        '-f',
        pom,
        'dependency:copy-dependencies',
        `-DoutputDirectory=${partial}`,
      ]);
      if (!existsSync(jars)) renameSync(partial, jars);
    } catch (error) {
      throw new KafkaUnavailable(`Maven could not fetch Kafka: ${messageOf(error)}`);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }
  return join(jars, '*');
}
