// A dashboard's consumer: it drops repeats, notices gaps, and prints each leg once.
//   KAFKA_BROKERS=127.0.0.1:9092 node examples/dashboard.mjs
import process from 'node:process';
import { expiryEvent } from 'clearing-expiry';
import { Kafka, logLevel } from 'kafkajs';

const { KAFKA_BROKERS = '', EXPIRY_TOPIC_PREFIX = 'clearing' } = process.env;
const say = (line) => process.stdout.write(`${line}\n`);

// A real one saves this in the same transaction as whatever it does with the event.
const lastSequence = new Map();
const gaps = new Set();

function take({ subject, sequence, type, data }) {
  const expected = (lastSequence.get(subject) ?? 0) + 1;
  if (sequence < expected) return;
  if (sequence > expected) {
    // Acting on what lies behind a gap could count it twice when it comes again.
    if (!gaps.has(subject)) say(`gap: ask for "expiry resend ${subject} --from ${expected}"`);
    gaps.add(subject);
    return;
  }
  gaps.delete(subject);
  lastSequence.set(subject, sequence);
  if (type === 'futures-leg.created')
    say(`${data.member} ${data.side}s ${data.quantity} ${data.future} at ${data.price}`);
  if (type === 'expiry.completed') say(`${subject} is complete`);
}

const kafka = new Kafka({ brokers: KAFKA_BROKERS.split(','), logLevel: logLevel.NOTHING });
const consumer = kafka.consumer({ groupId: `dashboard-${process.pid}` });
await consumer.connect();
await consumer.subscribe({ topics: [`${EXPIRY_TOPIC_PREFIX}.expiry-events`], fromBeginning: true });
await consumer.run({
  async eachMessage({ message }) {
    const event = JSON.parse(message.value.toString());
    // A type from a later release still counts in the sequence.
    take(expiryEvent.safeParse(event).data ?? event);
  },
});
