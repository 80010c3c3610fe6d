import type { FetchedPartition } from './internals';

/**
 * Marks the records of aborted transactions as control records, which kafkajs skips while still counting
 * their offsets. Its own filter takes in one aborted transaction a record, however many have begun, and
 * takes any record with a key of four zero bytes for the end of one.
 */
export function hideAborted(partition: FetchedPartition): void {
  const upcoming = partition.abortedTransactions.toSorted(
    (a, b) => Number(b.firstOffset) - Number(a.firstOffset),
  );
  if (upcoming.length === 0) return;
  const aborting = new Set<string>();
  for (const message of partition.messages) {
    for (
      let next = upcoming.at(-1);
      next && Number(next.firstOffset) <= Number(message.offset);
      next = upcoming.at(-1)
    ) {
      aborting.add(next.producerId);
      upcoming.pop();
    }
    const { producerId, inTransaction } = message.batchContext;
    if (message.isControlRecord) aborting.delete(producerId);
    else if (inTransaction && aborting.has(producerId)) message.isControlRecord = true;
  }
  partition.abortedTransactions = [];
}
