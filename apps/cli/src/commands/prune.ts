import { counted } from '#libs/figures';
import { type Day, startOfDay } from '#libs/rules';
import { type Database, finishedSubjects, pruneDeadLetters, pruneSubject } from '#libs/store';
import { withLiveDatabase } from '../live-database';
import { print } from '../terminal';

interface Options {
  readonly before: Day;
  readonly dryRun?: boolean;
}

async function prune(database: Database, options: Options): Promise<number> {
  const before = startOfDay(options.before);
  const subjects = await finishedSubjects(database.manager, before);
  if (options.dryRun) {
    print([`Would prune ${counted(subjects.length, 'subject')}. ${subjects.join(' ')}`]);
    return 0;
  }
  for (const subject of subjects) {
    const events = await database.transaction((tx) => pruneSubject(tx, subject));
    print([`${subject}: removed ${counted(events, 'event')}`]);
  }
  const letters = await pruneDeadLetters(database.manager, before);
  print([`Pruned ${counted(subjects.length, 'subject')} and ${counted(letters, 'dead letter')}.`]);
  return 0;
}

export function execute(options: Options): Promise<number> {
  return withLiveDatabase((database) => prune(database, options), { upgrade: !options.dryRun });
}
