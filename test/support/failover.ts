import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { startPostgres } from '#libs/local-servers';
import { eventually, scratchFolder } from './cli';
import { query } from './database';
import { proxy } from './proxy';

const start = (options) =>
  startPostgres({
    durable: true,
    ...options,
    settings: { wal_keep_size: '256MB', ...options.settings },
  });

const portOf = ({ url }) => Number(new URL(url).port);

function through(url, { port }) {
  return Object.assign(new URL(url), { port }).href;
}

/** A base backup of a running server, as `startPostgres` takes it. */
async function baseBackup({ url }) {
  const data = join(scratchFolder(), 'data');
  const client = new Client(url);
  await client.connect();
  const [{ from }] = (
    await client.query(`select current_setting('data_directory') as from, pg_backup_start('test', true)`)
  ).rows;
  // Files may come and go meanwhile; the log makes up for that.
  spawnSync('cp', ['-a', from, data]);
  const [{ labelfile }] = (await client.query('select labelfile from pg_backup_stop(false)')).rows;
  await client.end();
  spawnSync('cp', ['-a', join(from, 'pg_wal'), data]);
  spawnSync('rm', [join(data, 'postmaster.pid')]);
  writeFileSync(join(data, 'backup_label'), labelfile);
  return { data, password: new URL(url).password };
}

/** A PostgreSQL primary behind an address that outlives it. */
export async function startPrimary(settings = {}) {
  let primary = await start({ settings });
  const gate = await proxy(portOf(primary));
  const spares = new Set();

  async function replaceWith(next) {
    await primary.server.remove();
    primary = await next();
    spares.delete(primary);
    gate.target = portOf(primary);
  }

  return {
    gate,
    url: through(primary.url, gate),
    /** Past the gate. */
    direct: () => primary.url,
    restart: async (meanwhile) => (await primary.server.halt(), await meanwhile(), primary.server.start()),

    /** Takes a backup now, and gives the means to go back to it. */
    async backUp() {
      const from = await baseBackup(primary);
      return () => replaceWith(() => start({ from, settings }));
    },

    /** Starts a streaming standby, and waits until it has all that is committed now. */
    async standby() {
      const stream = await proxy(portOf(primary));
      const from = await baseBackup(primary);
      writeFileSync(join(from.data, 'standby.signal'), '');
      const standby = await start({
        from,
        settings: { ...settings, primary_conninfo: through(primary.url, stream) },
      });
      spares.add(standby);
      await eventually(async () =>
        expect(await query(primary.url, `select from pg_stat_replication where state = 'streaming'`)).toEqual(
          [{}],
        ),
      );
      return {
        fallBehind: () => stream.cut(),
        promote: () =>
          replaceWith(async () => {
            stream.close();
            await query(standby.url, 'select pg_promote()');
            return standby;
          }),
      };
    },

    async remove() {
      gate.close();
      await Promise.all([primary, ...spares].map(({ server }) => server.remove()));
    },
  };
}
