import { readRecords } from '#libs/files';
import { dayOf, endOfDay, type Instant, type Rulebook } from '#libs/rules';
import { type Database, raiseWatermark, readClock, readSources } from '#libs/store';
import { Engine } from './engine';
import { Intake } from './intake';
import { type Deliver, Relay } from './relay';

export interface FileRun {
  readonly rulebook: Rulebook;
  readonly secret: string;
  readonly until?: Instant | undefined;
  readonly deliver: Deliver;
}

async function storeFile(intake: Intake, lane: number, file: string): Promise<void> {
  const source = { file };
  let from = await intake.resume({ lane, source, first: 1 });
  for await (const records of readRecords(file)) {
    from = await intake.store({ lane, source, from, next: (records.at(-1)?.position ?? from) + 1, records });
  }
}

async function endOfLastDay({ manager }: Database): Promise<Instant> {
  const stamps = [...(await readSources(manager)).values()].map(({ latestStamp }) => latestStamp);
  const last = Math.max(-1, ...stamps);
  return Math.max(last < 0 ? last : endOfDay(dayOf(last)), (await readClock(manager)).rehearsalTime);
}

/** The services' own intake, engine and relay, with files at both ends. Returns how far time ran. */
export async function runFiles(database: Database, files: readonly string[], run: FileRun): Promise<Instant> {
  const intake = await Intake.open(database, run.rulebook, 'files');
  for (const [lane, file] of files.entries()) await storeFile(intake, lane, file);
  const until = run.until ?? (await endOfLastDay(database));
  await database.transaction((tx) => raiseWatermark(tx, until));
  await new Engine(database, run).drain();
  await new Relay(database, run.deliver).drain();
  return until;
}
