// What the product is measured beside. Each runs in a process of its own, on kafkajs as it comes, and prints
// its result as the last line.
import 'reflect-metadata';
import { finished } from 'node:stream/promises';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { EventPattern, type MicroserviceOptions, Payload, Transport } from '@nestjs/microservices';
import { Kafka, logLevel, type Message, Partitioners } from 'kafkajs';
import { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { DataSource } from 'typeorm';
import { type InputOf, OUTPUT_HEADERS } from '#libs/contracts';

type Trade = InputOf<'trade.executed'>;

const [, , which = '', argument = ''] = process.argv;
const { DATABASE_URL: url = '', KAFKA_BROKERS: broker = '', EXPIRY_TOPIC_PREFIX: prefix = '' } = process.env;
const client = { brokers: [broker], logLevel: logLevel.NOTHING };
const groupId = `baseline-${process.pid}`;
const TRADES_TABLE = `create table trades (
  id text collate "C" primary key, subject text, "right" text, strike numeric, quantity integer, premium numeric, buyer text, seller text)`;

function columnsOf({ id, data }: Trade): unknown[] {
  const sides = [data.buyer, data.seller].map(({ member, account }) => `${member}/${account}`);
  return [
    id,
    `${data.product}/${data.expiry}`,
    data.right,
    data.strike,
    data.quantity,
    data.premium,
    ...sides,
  ];
}

function report(result: number): never {
  process.stdout.write(`\n${result}`);
  process.exit(0);
}

/** Reports the rate once `argument` trades have been handled, counted from the first. */
let progress: { since: number; handled: number } | undefined;
async function timed(trades: number, handle: () => Promise<unknown>): Promise<void> {
  progress ??= { since: performance.now(), handled: 0 };
  await handle();
  progress.handled += trades;
  if (progress.handled >= Number(argument))
    report(progress.handled / ((performance.now() - progress.since) / 1000));
}

const dataSource = new DataSource({ type: 'postgres', url });

@Controller()
class TradesController {
  @EventPattern(`${prefix}.trades`)
  book(@Payload() trade: Trade): Promise<void> {
    const columns = columnsOf(trade);
    const [, subject, right, strike, quantity, , buyer, seller] = columns;
    const add =
      'insert into positions values ($1, $2, $3, $4, $5) on conflict on constraint positions_pkey do update set net = positions.net + $5';
    return timed(1, () =>
      dataSource.transaction(async (tx) => {
        await tx.query('insert into trades values ($1, $2, $3, $4, $5, $6, $7, $8)', columns);
        await tx.query(add, [subject, right, strike, buyer, quantity]);
        await tx.query(add, [subject, right, strike, seller, -Number(quantity)]);
      }),
    );
  }
}

@Module({ controllers: [TradesController] })
class FirstAttemptModule {}

/** Nest's stock Kafka transport, and one TypeORM transaction for each message. */
async function firstAttempt(): Promise<void> {
  await dataSource.initialize();
  await dataSource.query(`${TRADES_TABLE}; create table positions (
    subject text, "right" text, strike numeric, account text, net integer, primary key (subject, "right", strike, account))`);
  const options = { client, consumer: { groupId }, subscribe: { fromBeginning: true } };
  const app = await NestFactory.createMicroservice<MicroserviceOptions>(FirstAttemptModule, {
    transport: Transport.KAFKA,
    options,
    logger: false,
  });
  await app.listen();
}

async function connected(): Promise<Client> {
  const database = new Client(url);
  await database.connect();
  return database;
}

const copy = (database: Client, table: string, rows: string[]) =>
  finished(database.query(copyFrom(`copy ${table} from stdin`)).end(`${rows.join('\n')}\n`));

/** Bare `eachBatch`, `JSON.parse`, and COPY into a keyed table. */
async function intakeFloor(): Promise<void> {
  const database = await connected();
  await database.query(TRADES_TABLE);
  const consumer = new Kafka(client).consumer({
    groupId,
    maxBytesPerPartition: 2_000_000,
    maxBytes: 8_000_000,
  });
  await consumer.connect();
  await consumer.subscribe({ topics: [`${prefix}.trades`], fromBeginning: true });
  await consumer.run({
    eachBatch: ({ batch: { messages } }) =>
      timed(messages.length, () =>
        copy(
          database,
          'trades',
          messages.map(({ value }) => columnsOf(JSON.parse(String(value)) as Trade).join('\t')),
        ),
      ),
  });
}

/** COPY of the finished events from the time `argument` on, then a bare produce of them. Reports seconds. */
async function outputFloor(): Promise<void> {
  const database = await connected();
  const { rows } = await database.query<{ subject: string; sequence: string; body: string }>(
    `select subject, sequence, body from events 
     where subject like 'ZCW/%' and body::json ->> 'time' >= $1 order by subject, sequence`,
    [new Date(Number(argument)).toISOString()],
  );
  await database.query('create table floor_events (like events including all)');
  const producer = new Kafka(client).producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();

  const since = performance.now();
  for (let start = 0; start < rows.length; start += 5_000) {
    await copy(
      database,
      'floor_events',
      rows
        .slice(start, start + 5_000)
        .map(({ subject, sequence, body }) => `${subject}\t${sequence}\t${body}`),
    );
  }
  let [messages, bytes] = [[] as Message[], 0];
  for (const [index, { subject, body }] of rows.entries()) {
    messages.push({ key: subject, value: body, headers: OUTPUT_HEADERS });
    // A broker takes a megabyte, and a statement can be many times as long as a leg.
    if ((bytes += body.length) < 750_000 && index < rows.length - 1) continue;
    await producer.send({ topic: `${prefix}.dead-letters`, acks: -1, messages });
    [messages, bytes] = [[], 0];
  }
  report((performance.now() - since) / 1000);
}

const BASELINES: Record<string, () => Promise<void>> = { firstAttempt, intakeFloor, outputFloor };
void BASELINES[which]?.();
