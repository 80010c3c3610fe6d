import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { removeServersOnSignal, startPostgres } from '#libs/local-servers';
import { messageOf } from '#libs/settings';
import { startKafka } from './kafka/broker';

const EXPIRY = join(__dirname, '../apps/cli/src/main.js');
const EXAMPLE = join(__dirname, '../../examples/wheat-corn-2018-12.ndjson');
const END_OF_EXAMPLE = '2018-11-24T00:00:00-06:00';

const children = new Set<ChildProcess>();
let stopping = false;

async function stopChildren(): Promise<void> {
  stopping = true;
  await Promise.all([...children].map((child) => (child.kill('SIGTERM'), once(child, 'exit'))));
}

/** Rejects unless the command ends well. Its log is shown only where something is wrong. */
async function expiry(env: NodeJS.ProcessEnv, ...args: string[]): Promise<void> {
  const child = spawn(process.execPath, [EXPIRY, ...args], { env, stdio: ['ignore', 'inherit', 'pipe'] });
  children.add(child);
  createInterface(child.stderr).on('line', (line) => {
    if (!/^\{"level":"(info|warn)"/.test(line)) process.stderr.write(`${line}\n`);
  });
  await once(child, 'exit');
  children.delete(child);
  if (child.exitCode !== 0 && !stopping) throw new Error(`expiry ${args.join(' ')} failed`);
}

function say(text: string): void {
  process.stderr.write(`${text}\n`);
}

async function runStack(): Promise<void> {
  say('Starting PostgreSQL and Kafka…');
  const [postgres, kafka] = await Promise.all([startPostgres(), startKafka()]);
  const settings = { DATABASE_URL: postgres.url, KAFKA_BROKERS: kafka.broker };
  const env = { ...process.env, ...settings, EXPIRY_REHEARSAL: 'true', EXPIRY_SECRET: 'example' };
  await expiry(env, 'topics');

  say('Starting intake, engine and relay as a REHEARSAL: time comes from the inputs.');
  const services = Promise.all(['intake', 'engine', 'relay'].map((name) => expiry(env, 'serve', name)));
  const play = async () => {
    await expiry(env, 'publish', EXAMPLE, '--advance-clock', END_OF_EXAMPLE);
    await expiry(env, 'summary', '--wait-for', 'ZCW/2018-12');
    say(`That was read back from clearing.expiry-events. The stack is still up:\n`);
    say(`  export KAFKA_BROKERS=${kafka.broker}\n\nCtrl-C stops it and leaves nothing behind.`);
  };
  await Promise.all([services, play()]);
}

removeServersOnSignal(stopChildren);
runStack().catch((error: unknown) => {
  if (stopping) return;
  say(`stack: ${messageOf(error)}`);
  process.kill(process.pid, 'SIGTERM');
});
