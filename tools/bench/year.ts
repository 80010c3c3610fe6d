import { copyFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { clockRecord } from '#libs/contracts';
import { Publisher } from '#libs/kafka';
import { chicagoTime, type Day, endOfDay, type Instant } from '#libs/rules';
import { compare, figure, repeat, say, secondsFor } from './figures';
import { PARTITIONS, type Process, type Rig, until } from './rig';
import { tradingDays } from './year-days';

const [WEEK, MONTH, YEAR] = [5, 21, 250];
const IDLE_SECONDS = 20;

/** A rehearsal of a year on the live services, which stay up throughout. */
class Year {
  private readonly days = tradingDays();
  private played = 0;
  private readonly publisher: Publisher;
  private readonly database: Client;
  private services: Process[] = [];
  readonly checkpoint: string;

  constructor(private readonly rig: Rig) {
    this.checkpoint = join(rig.folder, 'checkpoint');
    rig.settings = { EXPIRY_REHEARSAL: 'true', EXPIRY_CONFIG: '', EXPIRY_CHECKPOINT: this.checkpoint };
    this.publisher = new Publisher(rig.client);
    this.database = new Client(rig.databaseUrl());
  }

  async start(): Promise<void> {
    await this.database.connect();
    this.services = ['engine', 'intake', 'relay'].map((name) => this.rig.expiry('serve', name));
    for (const service of this.services) await service.says('"started"');
  }

  async playThrough(last: number): Promise<void> {
    let date = '';
    while (this.played < last) date = await this.sendDay();
    await this.advanceTo(endOfDay(date));
  }

  /** For each of the next days, the milliseconds from the cutoff until its results are on the topic. */
  cutoffs(days: number): Promise<number[]> {
    return repeat(days, async () => {
      const date = await this.sendDay();
      const cutoff = chicagoTime(date, '18:00');
      await this.advanceTo(cutoff - 1);
      await sleep(500);
      const seconds = await secondsFor(() => this.advanceTo(cutoff));
      await this.advanceTo(endOfDay(date));
      return 1000 * seconds;
    });
  }

  /** The engine's share of one core, in percent. */
  async idle(): Promise<number> {
    const [engine] = this.services;
    // Time for its collector to finish with the last day.
    await sleep(IDLE_SECONDS * 1000);
    const before = engine?.cpuSeconds ?? NaN;
    await sleep(IDLE_SECONDS * 1000);
    return (100 * ((engine?.cpuSeconds ?? NaN) - before)) / IDLE_SECONDS;
  }

  replay(...flags: string[]): Promise<number> {
    return secondsFor(async () => {
      const running = this.rig.expiry('replay', ...flags);
      await running.says('Identical,');
      await running.ended;
    });
  }

  async consoleSeconds(): Promise<number> {
    const service = this.rig.expiry('serve', 'console');
    const seconds = await secondsFor(async () => {
      await service.says('going on from the checkpoint');
      await this.rig.consoleIsLive();
    });
    await service.stop();
    return seconds;
  }

  async counts(): Promise<string> {
    const { rows } = await this.database.query<Record<string, string>>(
      `select (select count(*) from inputs) as inputs, sum(sequence) as events, count(*) as subjects,
         count(*) filter (where state -> 'nights' <> '[]') as open from subjects`,
    );
    return Object.entries(rows[0] ?? {})
      .map(([name, count]) => `${figure(Number(count))} ${name}`)
      .join(', ');
  }

  async stop(): Promise<void> {
    await Promise.all([
      ...this.services.map((service) => service.stop()),
      this.publisher.close(),
      this.database.end(),
    ]);
  }

  private async sendDay(): Promise<Day> {
    const { date, records } = this.days.next().value;
    for (const [topic, values] of records)
      await this.publisher.send(
        topic,
        values.map((value, index) => ({ partition: index % PARTITIONS, value })),
      );
    this.played++;
    return date;
  }

  /** Returns once all that follows is published. */
  private async advanceTo(time: Instant): Promise<void> {
    await this.publisher.send('operations', [{ partition: 0, value: clockRecord(time) }]);
    const holds = async (sql: string) => (await this.database.query(sql, [time])).rowCount === 1;
    await until(() => holds('select from market where at >= $1'), 10);
    const done = `select where not exists (select from inbox where at <= $1) and not exists (
      select from subjects s join publications p on subject = name where p.sequence < s.sequence or next_deadline <= $1)`;
    await until(() => holds(done), 10);
  }
}

/** The console starts from the checkpoint of the night before, as it would. */
export async function measureYear(rig: Rig, runs: number): Promise<void> {
  await Promise.all([rig.emptyTopics(), rig.emptyDatabase()]);
  const year = new Year(rig);
  const fromCheckpoint = ['--checkpoint', year.checkpoint];
  const consoleOn = async (day: number) => {
    await year.playThrough(day);
    return repeat(runs, () => year.consoleSeconds());
  };
  await year.start();
  const first = { cutoffs: await year.cutoffs(WEEK), idle: [await year.idle()] };
  await year.playThrough(MONTH - 1);
  await year.replay(...fromCheckpoint);
  const firstConsole = await consoleOn(MONTH);

  await year.playThrough(YEAR - WEEK - 1);
  const last = { cutoffs: await year.cutoffs(WEEK), idle: [await year.idle()] };
  await year.replay(...fromCheckpoint);
  const lastConsole = await consoleOn(YEAR);
  const copy = `${year.checkpoint}-copy`;
  const lastDay = await repeat(
    runs,
    () => (copyFileSync(year.checkpoint, copy), year.replay('--checkpoint', copy)),
  );
  const whole = await year.replay();

  say('The year', `${await year.counts()}; its checkpoint has ${figure(statSync(copy).size / 1e6)} MB`);
  await year.stop();
  compare('Replaying the last day, beside the year', lastDay, [whole], 's', '0.1 or less');
  compare('The cutoff, last week beside first', last.cutoffs, first.cutoffs, 'ms', '1.3 or less');
  compare('The idle engine, last week beside first', last.idle, first.idle, '% of a core', '1.3 or less');
  compare('The console is ready, last month beside first', lastConsole, firstConsole, 's', '2 or less');
}
