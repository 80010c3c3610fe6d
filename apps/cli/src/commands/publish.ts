import { setTimeout as sleep } from 'node:timers/promises';
import { clockRecord, describeRefusal, type InputTopic, type InputType, readInput } from '#libs/contracts';
import { checkReadable, readRecords } from '#libs/files';
import { Publisher } from '#libs/kafka';
import type { Instant } from '#libs/rules';
import { Environment } from '#libs/settings';
import { progress } from '../progress';
import { kafkaClient } from '../published';
import { complain, counted, print } from '../terminal';

interface Options {
  readonly advanceClock?: Instant;
}

/** Neighbouring inputs for one topic. */
interface Run {
  readonly topic: InputTopic;
  readonly values: Buffer[];
}

/** What an export holds besides inputs. Only an engine puts settings in force, and only a rehearsal has a clock. */
function isBookkeeping(type: InputType): boolean {
  return type === 'settings.adopted' || (type === 'clock.advanced' && !new Environment().rehearsal);
}

/** Gives the readable inputs in the files' order, and reports the others. */
async function* runsIn(files: string[], onFault: (message: string) => void): AsyncGenerator<Run> {
  for (const file of files) {
    for await (const records of readRecords(file)) {
      const runs: Run[] = [];
      for (const { position, bytes } of records) {
        // The broker will stamp it, so it needs no time of its own.
        const read = readInput(bytes, { receivedAt: 0 });
        if ('refusal' in read) onFault(describeRefusal({ file, line: position }, read.refusal));
        else if (isBookkeeping(read.input.type)) continue;
        else if (runs.at(-1)?.topic === read.topic) runs.at(-1)?.values.push(bytes);
        else runs.push({ topic: read.topic, values: [bytes] });
      }
      yield* runs;
      progress.add(records.length);
    }
  }
}

/** One partition of each topic, and a new millisecond for each run, keep the files' order. */
async function send(publisher: Publisher, { topic, values }: Run): Promise<void> {
  await publisher.send(
    topic,
    values.map((value) => ({ partition: 0, value })),
  );
  await sleep(2);
}

export async function execute(files: string[], { advanceClock }: Options): Promise<number> {
  checkReadable(files);
  let [readable, faults] = [0, 0];
  const onFault = (message: string) => {
    faults++;
    complain(message);
  };
  progress.step('Checking');
  for await (const { values } of runsIn(files, onFault)) readable += values.length;
  if (faults > 0) {
    complain(`expiry: ${counted(faults, 'malformed input')}; nothing was sent`);
    return 1;
  }

  const publisher = new Publisher(kafkaClient());
  progress.step('Sending');
  try {
    for await (const run of runsIn(files, onFault)) await send(publisher, run);
    if (advanceClock !== undefined)
      await send(publisher, { topic: 'operations', values: [clockRecord(advanceClock)] });
  } finally {
    await publisher.close();
  }
  print([`Sent ${counted(readable, 'input')}.`]);
  return faults > 0 ? 1 : 0;
}
