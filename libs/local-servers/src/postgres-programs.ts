import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '#libs/errors';
import { Environment } from '#libs/settings';
import { bundledPrograms, copyBundledPrograms } from './bundled-postgres';

export interface User {
  readonly uid: number;
  readonly gid: number;
}

/** The supported ones, in order of preference. */
const RELEASES = [18, 17, 16, 15];
const SUPPORTED = `PostgreSQL ${Math.min(...RELEASES)} to ${Math.max(...RELEASES)}`;
const HANG_MS = 20_000;

/** Why `user` cannot start a server from that folder, if there is a reason. */
function faultIn(folder: string, user: User | undefined): string | undefined {
  for (const program of ['initdb', 'postgres']) {
    const path = join(folder, program);
    if (!existsSync(path)) return `it has no ${program}`;
    const { status, stdout } = spawnSync(path, ['--version'], { cwd: '/', timeout: HANG_MS, ...user });
    if (status !== 0) return `its ${program} does not run${user ? ` as user ${user.uid}` : ''}`;
    const release = /\(PostgreSQL\) (\d+)/.exec(String(stdout))?.[1];
    if (!RELEASES.includes(Number(release))) return `its ${program} is of release ${release ?? 'unknown'}`;
  }
  return undefined;
}

/** Debian and Ubuntu keep a server's programs off the PATH. */
function usualFolders(): string[] {
  return [
    ...(process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder)),
    ...RELEASES.map((release) => `/usr/lib/postgresql/${release}/bin`),
  ];
}

/** The folder of `initdb` and `postgres`: the one that is named, or else the machine's own, or else the bundled one. */
export function postgresPrograms(scratch: string, user: User | undefined): string {
  const named = new Environment().postgresPrograms;
  if (named !== undefined && named !== 'bundled') {
    const fault = faultIn(resolve(named), user);
    if (fault)
      throw new UsageError(`EXPIRY_POSTGRES_PROGRAMS must be a folder of ${SUPPORTED}, but ${fault}`);
    return resolve(named);
  }
  const own = named ? undefined : usualFolders().find((folder) => !faultIn(folder, user));
  if (own) return own;

  const bundled = bundledPrograms();
  if (!bundled)
    throw new UsageError(
      `no PostgreSQL was found, nor is one bundled here; install ${SUPPORTED}, or name its folder in EXPIRY_POSTGRES_PROGRAMS`,
    );
  return faultIn(bundled, user) ? copyBundledPrograms(bundled, scratch) : bundled;
}
