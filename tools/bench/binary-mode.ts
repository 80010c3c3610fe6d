import { type Message, Partitioners } from 'kafkajs';
import type { KafkaClient } from '#libs/kafka';
import { slicesOf } from '#libs/store';

/** With their headers, this many stay under a broker's megabyte. */
const RECORDS_PER_SEND = 1_250;

/** With a key, and the headers that CloudEvents' Java SDK writes. */
function messageOf(partition: number, structured: string): Message {
  const { id, type, data } = JSON.parse(structured) as { id: string; type: string; data: object };
  const headers = {
    ce_specversion: '1.0',
    ce_id: id,
    ce_source: '/matching-engine',
    ce_type: type,
    'content-type': 'application/json',
    ce_time: new Date().toISOString(),
  };
  return { partition, key: id, headers, value: JSON.stringify(data) };
}

/** Through kafkajs's own producer, since ours gives no record headers of its own. */
export async function sendInBinaryMode(
  client: KafkaClient,
  batches: Iterable<{ partition: number; values: string[] }>,
): Promise<void> {
  const producer = client.kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  for (const { partition, values } of batches) {
    for (const some of slicesOf(values, RECORDS_PER_SEND)) {
      const messages = some.map((value) => messageOf(partition, value));
      await producer.send({ topic: client.nameOf('trades'), messages });
    }
  }
  await producer.disconnect();
}
