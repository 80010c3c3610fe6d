import { rewindPublication, storedEvents } from '#libs/store';
import { withLiveDatabase } from '../live-database';
import { print } from '../terminal';

export function execute(subject: string, { from }: { from: number }): Promise<number> {
  return withLiveDatabase((database) =>
    database.transaction(async (tx) => {
      // First, so that its lock keeps a prune away while the events are counted.
      await rewindPublication(tx, subject, from);
      const stored = await storedEvents(tx, subject);
      if (!stored || from < stored.first || from > stored.last) {
        const held = stored
          ? `events ${stored.first} to ${stored.last}`
          : 'no events; it is unknown or has been pruned';
        throw new Error(`cannot resend from event ${from}: of ${subject} the database holds ${held}`);
      }
      print([`The relay will send events ${from} to ${stored.last} of ${subject} again.`]);
      return 0;
    }),
  );
}
