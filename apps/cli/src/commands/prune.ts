import { counted } from '#libs/board';
import { type Day, startOfDay } from '#libs/rules';
import { finishedSubjects, pruneDeadLetters, pruneSubject } from '#libs/store';
import { withLiveDatabase } from '../live-database';
import { print } from '../terminal';

export function execute(options: { before: Day; dryRun?: boolean }): Promise<number> {
  const before = startOfDay(options.before);
  return withLiveDatabase(async (database) => {
    const subjects = await finishedSubjects(database.manager, before);
    if (options.dryRun) {
      print([`Would prune ${counted(subjects.length, 'subject')}. ${subjects.join(' ')}`]);
      return 0;
    }
    for (const subject of subjects) {
      const { facts, events } = await database.transaction((tx) => pruneSubject(tx, subject));
      print([`${subject}: removed ${counted(facts, 'fact')} and ${counted(events, 'event')}`]);
    }
    print([
      `Pruned ${counted(subjects.length, 'subject')} and ${counted(await pruneDeadLetters(database.manager, before), 'dead letter')}.`,
    ]);
    return 0;
  });
}
