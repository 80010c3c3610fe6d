import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { Keeper } from './keeper';
import { freePort, LOOPBACK } from './ports';
import { postgresPrograms, type User } from './postgres-programs';

export interface LocalPostgres {
  readonly url: string;
  readonly server: Keeper;
}

/** PostgreSQL refuses to run as root. Every system has this user, so none needs to be created. */
const NOBODY: User = { uid: 65534, gid: 65534 };

const THROWAWAY = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };

// The first start makes the cluster. Doing that under the keeper means a signal meanwhile leaves nothing.
const LAUNCH = `
  programs=$1 folder=$2; shift 2
  [ -d "$folder/data" ] || "$programs/initdb" -D "$folder/data" -U expiry --pwfile "$folder/password" \\
    --auth scram-sha-256 --encoding UTF8 --locale C --no-sync || exit
  exec "$programs/postgres" -D "$folder/data" "$@"`;

function scratchFolder(user: User | undefined): string {
  const reachable = spawnSync('/bin/sh', ['-c', 'cd "$0"', tmpdir()], { cwd: '/', ...user }).status === 0;
  return mkdtempSync(join(reachable ? tmpdir() : '/tmp', 'expiry-postgres-'));
}

async function connect(url: string): Promise<void> {
  const client = new Client(url);
  await client.connect();
  await client.end();
}

export interface PostgresOptions {
  /** Without it the server never syncs. */
  readonly durable?: boolean;
  readonly settings?: Record<string, string>;
  /** Another server's data, which this one takes over, and the password in it. */
  readonly from?: { readonly data: string; readonly password: string };
}

/** A new server on a free loopback port, with a random password. */
export async function startPostgres(options: PostgresOptions = {}): Promise<LocalPostgres> {
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  const port = await freePort();
  const password = options.from?.password ?? randomBytes(16).toString('hex');
  const url = `postgres://expiry:${password}@${LOOPBACK}:${port}/postgres`;
  const folder = scratchFolder(user);
  let programs: string;
  try {
    programs = postgresPrograms(folder, user);
    if (options.from) renameSync(options.from.data, join(folder, 'data'));
    writeFileSync(join(folder, 'password'), password);
    if (user) execFileSync('chown', ['-hR', `${user.uid}:${user.gid}`, folder]);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }

  const settings = {
    listen_addresses: LOOPBACK,
    port,
    unix_socket_directories: '',
    max_connections: 200,
    max_wal_size: '4GB',
    ...(options.durable ? {} : THROWAWAY),
    ...options.settings,
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const command = ['/bin/sh', '-c', LAUNCH, 'postgres', programs, folder, ...flags];
  const server = new Keeper({ folder, command, stopSignal: 'QUIT', user, probe: () => connect(url) });
  await server.start();
  return { url, server };
}
