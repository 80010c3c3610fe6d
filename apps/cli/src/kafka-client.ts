import { KafkaClient } from '#libs/kafka';
import { Environment } from '#libs/settings';

export function kafkaClient(): KafkaClient {
  return new KafkaClient(new Environment().kafka);
}
