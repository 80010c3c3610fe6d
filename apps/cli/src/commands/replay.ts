import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '#libs/board';
import { type KafkaClient, readPlacements } from '#libs/kafka';
import { Engine, Intake, type Placements } from '#libs/pipeline';
import { describeInstant, drawKeyFrom, formatInstant, type Instant, type Rulebook } from '#libs/rules';
import { Environment } from '#libs/settings';
import {
  type Database,
  type Difference,
  firstDifferences,
  raiseWatermark,
  subjectStatuses,
} from '#libs/store';
import type { CommonOptions } from '../arguments';
import { lossesIn, readInputTopics, settledTime } from '../input-topics';
import { kafkaClient } from '../kafka-client';
import { progress } from '../progress';
import { likelyCause } from '../replay/causes';
import { PublishedRecord } from '../replay/published-record';
import { withScratchDatabase } from '../scratch-database';
import { print } from '../terminal';

const UNKNOWN_KEY = '0'.repeat(64);
const RELAY_GRACE_MS = 3_000;
const DIFFERENCES_SHOWN = 50;
const CHARACTERS_SHOWN = 1_000;

/** Returns a line for each loss of records. */
async function storeInputs(
  client: KafkaClient,
  scratch: Database,
  rulebook: Rulebook,
  placements: Placements,
): Promise<string[]> {
  const mode = new Environment().rehearsal ? 'rehearsal' : 'live';
  const intake = await Intake.open(scratch, rulebook, mode, { placements, skipMissing: true });
  const removed: string[] = [];
  for await (const batch of readInputTopics(client)) {
    removed.push(...lossesIn(batch).map((loss) => `${loss.charAt(0).toUpperCase()}${loss.slice(1)}.`));
    await intake.resume({ ...batch, first: batch.removedBefore ?? 0 });
    await intake.store(batch);
    progress.add(batch.records.length);
  }
  return removed;
}

/** The newest events may still be on their way out, so a gap counts only once publishing has paused. */
async function compare(scratch: Database, published: PublishedRecord, until: string): Promise<Difference[]> {
  for (;;) {
    const differences = await firstDifferences(scratch.manager, until);
    if (differences.every((difference) => difference.published !== null)) return differences;
    await sleep(RELAY_GRACE_MS);
    if (!(await published.readNew())) return differences;
  }
}

function describe(difference: Difference, cause: string): string[] {
  const { subject, sequence, published, replayed } = difference;
  return [
    sequence > 0 ? `${subject}: first differs at event ${sequence}` : `${subject}: differs`,
    `  published: ${published?.slice(0, CHARACTERS_SHOWN) ?? 'nothing'}`,
    `  replayed:  ${replayed?.slice(0, CHARACTERS_SHOWN) ?? 'nothing'}`,
    `  likely cause: ${cause}`,
  ];
}

async function replay(
  client: KafkaClient,
  scratch: Database,
  published: PublishedRecord,
  until: Instant,
  rulebook: Rulebook,
): Promise<number> {
  progress.step('Reading the inputs');
  const placements = await readPlacements(client);
  const removed = await storeInputs(client, scratch, rulebook, placements);
  progress.step('Reading what was published');
  await published.readNew();

  progress.step('Replaying');
  const { knownSecrets } = new Environment();
  const withoutKey = new Set<string>();
  await scratch.transaction((tx) => raiseWatermark(tx, until));
  await new Engine(scratch, {
    onProgress: (facts) => progress.add(facts),
    drawKeyOf(subject, secretId) {
      const key = drawKeyFrom(knownSecrets, subject, secretId) ?? published.drawKeys.get(subject);
      if (key === undefined) withoutKey.add(subject);
      return key ?? UNKNOWN_KEY;
    },
  }).drain();

  progress.step('Comparing');
  const differences = await compare(scratch, published, formatInstant(until));
  const { outputsRemoved } = published;
  const displacement = placements.isEmpty ? published.displacement : undefined;
  const circumstances = { inputsRemoved: removed.length > 0, outputsRemoved, displacement, withoutKey };
  const identical = (await subjectStatuses(scratch.manager)).filter(
    ({ subject }) => !differences.some((difference) => difference.subject === subject),
  );
  print([
    ...removed,
    ...identical.map(({ subject, events }) => `${subject}: identical, ${counted(events, 'event')}`),
    ...differences
      .slice(0, DIFFERENCES_SHOWN)
      .flatMap((difference) => describe(difference, likelyCause(difference, circumstances))),
    `${differences.length > 0 ? `DIFFERENT in ${counted(differences.length, 'place')}` : 'Identical'}, up to ${describeInstant(until)}.`,
  ]);
  return differences.length > 0 ? 1 : 0;
}

/** It opens no connection to the live database, has no producer, and joins no consumer group. */
export async function execute(options: CommonOptions & { until?: Instant }): Promise<number> {
  const client = kafkaClient();
  const until = await settledTime(client, options.until);
  return withScratchDatabase(async (scratch) => {
    const published = await PublishedRecord.open(client, scratch, formatInstant(until));
    try {
      return await replay(client, scratch, published, until, options.rulebook);
    } finally {
      await published.close();
    }
  });
}
