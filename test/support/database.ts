import { randomBytes } from 'node:crypto';
import { Client } from 'pg';
import { Database } from '#libs/store';

const created = [];
const opened = [];

export async function query(url, sql, parameters = []) {
  const client = new Client(url);
  await client.connect();
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}

afterEach(async () => {
  await Promise.all(opened.splice(0).map((database) => database.close()));
  for (const name of created.splice(0))
    await query(process.env.TEST_DATABASE_URL, `drop database ${name} with (force)`);
}, 120_000);

export async function emptyDatabaseUrl() {
  const name = `expiry_test_${randomBytes(6).toString('hex')}`;
  await query(process.env.TEST_DATABASE_URL, `create database ${name}`);
  created.push(name);
  const url = new URL(process.env.TEST_DATABASE_URL);
  url.pathname = name;
  return url.href;
}

export async function openDatabase(url) {
  opened.push(await Database.open(url ?? (await emptyDatabaseUrl())));
  return opened.at(-1);
}

let backups = 0;

/** Copies every table, and gives the means to put them all back at once, under the feet of whoever uses them. */
export async function backUp(sql) {
  const copy = `backup_${++backups}`;
  const tables = await sql(`select tablename from pg_tables where schemaname = 'public'`);
  const forEach = (statement) => sql(tables.map(({ tablename }) => statement(tablename)).join(';'));
  await sql(`create schema ${copy}`);
  await forEach((table) => `create unlogged table ${copy}.${table} as table ${table}`);
  return () => forEach((table) => `delete from ${table}; insert into ${table} table ${copy}.${table}`);
}

/** All that a reader of the database sees, as text. */
export async function everyRow({ manager }) {
  const tables = await manager.query(`select tablename from pg_tables where schemaname = 'public'`);
  const rows = await manager.query(
    tables.map(({ tablename }) => `select t::text from ${tablename} t`).join(' union all '),
  );
  return rows.map(({ t }) => t).join('\n');
}
