import { Command } from 'commander';
import { type CommonOptions, countArgument, rulebookOf, textArgument, timeArgument } from './arguments';

export const program = new Command('expiry')
  .description(
    'Option expiry for a clearing house: exercise, corrections, random assignment and futures legs.',
  )
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

/** An action gives the exit code. Its module is loaded on use, since Nest and TypeORM take a while to load. */
function command(
  usage: string,
  description: string,
  load: () => Promise<{ execute: (...args: never[]) => Promise<number> | number }>,
): Command {
  const added = program.command(usage).description(description);
  return added
    .option('--config <file>', 'JSON settings laid over the built-in rulebook')
    .action(async (...args) => {
      rulebookOf(added.opts<CommonOptions>());
      process.exitCode = await (await load()).execute(...(args as never[]));
    });
}

command(
  'run <file...>',
  'run the whole pipeline over files, on a throwaway PostgreSQL',
  () => import('./commands/run.js'),
)
  .option('--seed <text>', 'the secret of the draw (default: a random one, which is printed)', textArgument)
  .option(
    '--until <time>',
    "how far time runs (default: the end of the last input's Chicago day)",
    timeArgument,
  )
  .option('--events <file>', 'write every event and dead letter as NDJSON');

command(
  'serve [service...]',
  'run intake, engine and relay, or those named',
  () => import('./commands/serve.js'),
);

command(
  'publish <file...>',
  'check inputs, then send them to their topics',
  () => import('./commands/publish.js'),
).option('--advance-clock <time>', "afterwards, move a rehearsal's clock to this time", timeArgument);

command('summary', 'print an account of the published events', () => import('./commands/summary.js')).option(
  '--wait-for <subject>',
  'first wait until this subject has completed',
);

command('topics', 'create the Kafka topics that are missing', () => import('./commands/topics.js'))
  .option('--partitions <count>', 'partitions in each', countArgument, 3)
  .option('--replicas <count>', "copies of each partition (default: the broker's)", countArgument);

command('migrate', "bring the database's schema up to date", () => import('./commands/migrate.js'));
