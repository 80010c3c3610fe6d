import { TopicReader } from '#libs/kafka';
import { EventStream } from '#libs/proof';
import { Summary } from '#libs/reports';
import type { CommonOptions } from '../arguments';
import { kafkaClient } from '../kafka-client';
import { readEvents } from '../published';
import { print } from '../terminal';

async function awaitCompletion(subject: string): Promise<void> {
  const reader = new TopicReader(kafkaClient(), 'expiry-events');
  const completed = new Set<string>();
  const stream = new EventStream(
    (event) => event.type === 'expiry.completed' && completed.add(event.subject),
    () => undefined,
  );
  try {
    for await (const { records } of reader.follow()) {
      for (const { bytes } of records) stream.add(bytes.toString(), '');
      if (completed.has(subject)) return;
    }
  } finally {
    await reader.close();
  }
}

export async function execute(
  file: string | undefined,
  { waitFor, rulebook }: CommonOptions & { waitFor?: string },
): Promise<number> {
  if (file === undefined && waitFor !== undefined) await awaitCompletion(waitFor);
  const summary = new Summary(rulebook);
  const exitCode = await readEvents(file, undefined, (event) => summary.add(event));
  print(summary.lines());
  return exitCode;
}
