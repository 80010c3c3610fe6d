import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { messageOf } from '#libs/errors';
import { freePort, LOOPBACK, removeServersOnSignal, startPostgres } from '#libs/local-servers';
import { startKafka } from './kafka/broker';

const EXPIRY = join(__dirname, '../apps/cli/src/main.js');
const EXAMPLE = join(__dirname, '../../examples/wheat-corn-2018-12.ndjson');
/** Where the clock stops, and what to say of it. */
const STOPS = {
  afternoon: [
    '2018-11-23T17:15:00-06:00',
    'The clock stands at 17:15, and no member has sent an instruction.',
  ],
  window: ['2018-11-23T18:15:00-06:00', 'The clock stands at 18:15, with a correction to decide.'],
  end: ['2018-11-24T00:00:00-06:00', 'That was read back from the events topic.'],
} as const;

const SERVICES = ['intake', 'engine', 'relay', 'console', 'gateway'];

const children = new Set<ChildProcess>();
let started = 0;
let stopping = false;

async function stopChildren(): Promise<void> {
  stopping = true;
  await Promise.all([...children].map((child) => (child.kill('SIGTERM'), once(child, 'exit'))));
}

/** Rejects unless the command ends well. Its log is shown only where something is wrong. */
async function expiry(env: NodeJS.ProcessEnv, args: string[], input = ''): Promise<void> {
  const child = spawn(process.execPath, [EXPIRY, ...args], { env, stdio: ['pipe', 'inherit', 'pipe'] });
  child.stdin.end(input);
  children.add(child);
  createInterface(child.stderr).on('line', (line) => {
    if (line.endsWith('"msg":"started"}')) started++;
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
  const { pause, afternoon } = parseArgs({
    options: { pause: { type: 'boolean' }, afternoon: { type: 'boolean' } },
  }).values;
  const stop = afternoon ? 'afternoon' : pause ? 'window' : 'end';
  say('Starting PostgreSQL and Kafka…');
  const [postgres, kafka] = await Promise.all([startPostgres(), startKafka()]);
  const [designee, reader, member, another] = Array.from({ length: 4 }, () =>
    randomBytes(18).toString('base64url'),
  );
  const [address, gateway] = [`${LOOPBACK}:${await freePort()}`, `${LOOPBACK}:${await freePort()}`];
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
    EXPIRY_GATEWAY: gateway,
    EXPIRY_GATEWAY_USERS: `303:back-office:${member},101:back-office:${another}`,
  };
  await expiry(env, ['topics']);

  say(
    'Starting intake, engine, relay, the console and the gateway as a REHEARSAL: time comes from the inputs.',
  );
  const services = Promise.all(SERVICES.map((name) => expiry(env, ['serve', name])));
  const play = async () => {
    const [time, told] = STOPS[stop];
    // In the afternoon, the members' and the designee's parts are left to the user.
    const inputs = readFileSync(EXAMPLE, 'utf8')
      .split('\n')
      .filter((line) => stop !== 'afternoon' || !/"type":"(instruction|correction)\./.test(line));
    await expiry(env, ['publish', '/dev/stdin', '--advance-clock', time], inputs.join('\n'));
    if (stop === 'end') await expiry(env, ['summary', '--wait-for', 'ZCW/2018-12']);
    while (started < SERVICES.length) await sleep(50);
    say(told);
    say(`
  Console             http://${address}/
  Designee's token    ${designee}
  Reader's token      ${reader}

  Members' gateway    http://${gateway}/
  Member 303's token  ${member}
  Member 101's token  ${another}

For other commands, in another terminal:
  export ${Object.entries(shown)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ')}
  export GATEWAY=http://${gateway} TOKEN=${member}
${stop === 'end' ? '' : `  npx expiry publish /dev/null --advance-clock ${STOPS[stop === 'afternoon' ? 'window' : 'end'][0]}\n`}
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
