import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { freePort, LOOPBACK, removeServersOnSignal, startPostgres } from '#libs/local-servers';
import { messageOf } from '#libs/settings';
import { startKafka } from './kafka/broker';

const EXPIRY = join(__dirname, '../apps/cli/src/main.js');
const EXAMPLE = join(__dirname, '../../examples/wheat-corn-2018-12.ndjson');
const IN_THE_WINDOW = '2018-11-23T18:15:00-06:00';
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
  const { pause } = parseArgs({ options: { pause: { type: 'boolean' } } }).values;
  say('Starting PostgreSQL and Kafka…');
  const [postgres, kafka] = await Promise.all([startPostgres(), startKafka()]);
  const [designee, reader] = [randomBytes(18).toString('base64url'), randomBytes(18).toString('base64url')];
  const address = `${LOOPBACK}:${await freePort()}`;
  const shown = {
    KAFKA_BROKERS: kafka.broker,
    DATABASE_URL: postgres.url,
    EXPIRY_REHEARSAL: 'true',
    EXPIRY_SECRET: 'example',
  };
  const env = {
    ...process.env,
    ...shown,
    EXPIRY_CONSOLE: address,
    EXPIRY_CONSOLE_USERS: `president:${designee},reader:${reader}`,
  };
  await expiry(env, 'topics');

  say('Starting intake, engine, relay and the console as a REHEARSAL: time comes from the inputs.');
  const services = Promise.all(
    ['intake', 'engine', 'relay', 'console'].map((name) => expiry(env, 'serve', name)),
  );
  const play = async () => {
    await expiry(env, 'publish', EXAMPLE, '--advance-clock', pause ? IN_THE_WINDOW : END_OF_EXAMPLE);
    if (!pause) await expiry(env, 'summary', '--wait-for', 'ZCW/2018-12');
    say(
      pause
        ? 'The clock stands at 18:15, with a correction to decide.'
        : 'That was read back from the events topic.',
    );
    say(`
  Console           http://${address}/
  Designee's token  ${designee}
  Reader's token    ${reader}

For other expiry commands, in another terminal:
  export ${Object.entries(shown)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ')}

Ctrl-C stops it all and leaves nothing behind.`);
  };
  await Promise.all([services, play()]);
}

removeServersOnSignal(stopChildren);
runStack().catch((error: unknown) => {
  if (stopping) return;
  say(`stack: ${messageOf(error)}`);
  process.kill(process.pid, 'SIGTERM');
});
