import { describeOrigin, type ExpiryEvent, originOf, type OutputTopic } from '#libs/contracts';
import { checkReadable, readLines, TextFile } from '#libs/files';
import { TopicReader } from '#libs/kafka';
import { EventStream } from '#libs/proof';
import { kafkaClient } from './kafka-client';
import { complain } from './terminal';

/** Reads the lines of an events file or, where none is named, the records of a topic. */
export async function readPublished(
  file: string | undefined,
  topic: OutputTopic,
  take: (line: string, place: string) => void,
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
  for await (const { partition, records } of TopicReader.readAll(client, topic)) {
    for (const { position, bytes } of records)
      take(bytes.toString(), describeOrigin(originOf({ topic: client.nameOf(topic), partition }, position)));
  }
}

/** Hands on each event once, in sequence. Returns the exit code: 1 if any was missing or damaged. */
export async function readEvents(
  file: string | undefined,
  take: (event: ExpiryEvent) => void,
): Promise<number> {
  let exitCode = 0;
  const stream = new EventStream(take, (at, fault) => {
    exitCode = 1;
    complain(`${at} ${fault}`);
  });
  await readPublished(file, 'expiry-events', (line, place) => stream.add(line, place));
  stream.finish();
  return exitCode;
}
