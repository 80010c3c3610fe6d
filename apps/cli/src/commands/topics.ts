import { createTopics } from '#libs/kafka';
import { kafkaClient } from '../kafka-client';
import { print } from '../terminal';

export async function execute(layout: { partitions: number; replicas?: number }): Promise<number> {
  const created = await createTopics(kafkaClient(), layout);
  print([created.length > 0 ? `Created ${created.join(', ')}.` : 'Every topic exists already.']);
  return 0;
}
