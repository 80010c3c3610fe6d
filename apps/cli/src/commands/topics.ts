import { createTopics, KafkaClient } from '#libs/kafka';
import { Environment } from '#libs/settings';
import { print } from '../terminal';

export async function execute({
  partitions,
  replicas,
}: {
  partitions: number;
  replicas?: number;
}): Promise<number> {
  const created = await createTopics(new KafkaClient(new Environment().kafka), partitions, replicas);
  print([created.length > 0 ? `Created ${created.join(', ')}.` : 'Every topic exists already.']);
  return 0;
}
