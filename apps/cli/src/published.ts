import { Checkpoint } from '#libs/checkpoint';
import {
  describeOrigin,
  describeSource,
  type ExpiryEvent,
  originOf,
  type OutputTopic,
} from '#libs/contracts';
import { checkReadable, readLines, TextFile } from '#libs/files';
import { type Fold, Folds } from '#libs/fold';
import { type Offsets, TopicReader } from '#libs/kafka';
import { EventStream, type Resumable } from '#libs/proof';
import type { Instant } from '#libs/rules';
import type { CommonOptions } from './arguments';
import { kafkaClient } from './kafka-client';
import { complain } from './terminal';

/** Reads the lines of an events file or, where none is named, the records of a topic. */
export async function readPublished(
  file: string | undefined,
  topic: OutputTopic,
  take: (line: string, place: string) => void,
  from?: Offsets,
): Promise<void> {
  if (file !== undefined) {
    checkReadable([file]);
    for await (const records of readLines(await TextFile.open(file))) {
      for (const { position, bytes } of records)
        take(bytes.toString(), describeOrigin(originOf({ file }, position)));
    }
    return;
  }
  const client = kafkaClient();
  for await (const { partition, records, removedBefore } of TopicReader.readAll(client, topic, from)) {
    if (removedBefore !== undefined && topic === 'expiry-events') {
      const source = describeSource({ topic: client.nameOf(topic), partition });
      complain(
        `expiry: retention has removed the events before ${source}@${removedBefore}; --checkpoint can stand for them`,
      );
    }
    for (const { position, bytes } of records)
      take(bytes.toString(), describeOrigin(originOf({ topic: client.nameOf(topic), partition }, position)));
  }
}

/** Brings a reader to where a checkpoint stands, if one is named, and says where that is. */
export async function resumeFrom(
  path: string | undefined,
  file: string | undefined,
  reader: Resumable,
): Promise<{ time: Instant; offsets: Offsets } | undefined> {
  if (path === undefined) return undefined;
  const checkpoint = await Checkpoint.open(path, file === undefined ? kafkaClient() : undefined);
  await checkpoint.carryInto(reader).finally(() => checkpoint.close());
  return { time: checkpoint.header.time, offsets: checkpoint.offsetsOf('expiry-events') };
}

/** Hands on each event once, in sequence. Returns the exit code: 1 if any was missing or damaged. */
export async function readEvents(
  file: string | undefined,
  checkpoint: string | undefined,
  take: (event: ExpiryEvent) => void,
): Promise<number> {
  let exitCode = 0;
  const stream = new EventStream(take, (at, fault) => {
    exitCode = 1;
    complain(`${at} ${fault}`);
  });
  const from = await resumeFrom(checkpoint, file, stream);
  await readPublished(file, 'expiry-events', (line, place) => stream.add(line, place), from?.offsets);
  stream.finish();
  return exitCode;
}

/** The same, with the fold that has just taken each event. */
export function foldEvents(
  file: string | undefined,
  { rulebook, checkpoint, subject }: CommonOptions & { checkpoint?: string; subject?: string },
  take: (event: ExpiryEvent, fold: Fold) => void,
): Promise<number> {
  const folds = new Folds(rulebook, 'no member');
  return readEvents(file, checkpoint, (event) => {
    const fold = (subject ?? event.subject) === event.subject && folds.take(event);
    if (fold) take(event, fold);
  });
}
