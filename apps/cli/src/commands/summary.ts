import { expiryEvent } from '#libs/contracts';
import { KafkaClient, TopicReader } from '#libs/kafka';
import { Environment } from '#libs/settings';
import { Summary } from '../summary/summary';
import { print } from '../terminal';

export async function execute({ waitFor }: { waitFor?: string }): Promise<number> {
  const reader = new TopicReader(new KafkaClient(new Environment().kafka), 'expiry-events');
  const summary = new Summary();
  try {
    for await (const { records } of waitFor === undefined ? reader.readNew() : reader.follow()) {
      for (const { bytes } of records) summary.add(expiryEvent.parse(JSON.parse(bytes.toString())));
      if (waitFor !== undefined && summary.isComplete(waitFor)) break;
    }
  } finally {
    await reader.close();
  }
  print(summary.lines());
  return 0;
}
