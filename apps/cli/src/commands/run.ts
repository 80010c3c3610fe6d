import { randomBytes } from 'node:crypto';
import { deadLetter, describeRefusal, expiryEvent } from '#libs/contracts';
import { checkNotAnInput, OutputFile } from '#libs/files';
import type { DrawKeys } from '#libs/lifecycle';
import { type Deliver, runFiles } from '#libs/pipeline';
import { deriveDrawKey, describeInstant, drawKeyFrom, type Instant } from '#libs/rules';
import { Environment } from '#libs/settings';
import { countFactsAfter, type Database, refusedInputs, waitingSubjects } from '#libs/store';
import { InputFiles, type InputOptions } from '../input-files';
import { progress } from '../progress';
import { withScratchDatabase } from '../scratch-database';
import { Summary } from '../summary/summary';
import { complain, counted, print } from '../terminal';

interface Options extends InputOptions {
  readonly seed?: string;
  readonly until?: Instant;
  readonly events?: string;
}

async function run(
  database: Database,
  inputs: InputFiles,
  options: Options,
  output?: OutputFile,
): Promise<number> {
  const secret = options.seed ?? randomBytes(16).toString('hex');
  const secrets = [secret, ...new Environment().knownSecrets];
  const drawKeyOf: DrawKeys = (subject, secretId) => {
    const key = drawKeyFrom(secrets, subject, secretId);
    if (key === undefined)
      complain(
        `expiry: ${subject} was first drawn with a secret that is not at hand, so this draw will differ`,
      );
    return key ?? deriveDrawKey(secret, subject);
  };
  const summary = new Summary();
  let malformed = 0;
  const deliver: Deliver = async (topic, records) => {
    for (const { value } of records) {
      const json: unknown = JSON.parse(value);
      if (topic === 'expiry-events') {
        summary.add(expiryEvent.parse(json));
        continue;
      }
      const letter = deadLetter.parse(json);
      summary.addDeadLetter(letter);
      if (letter.type !== 'input.rejected') continue;
      complain(`${letter.data.message} [${letter.data.code}]`);
      if (letter.data.code === 'malformed') malformed++;
    }
    progress.add(records.length);
    await output?.writeLines(records.map(({ value }) => value));
  };

  const until = await runFiles(database, inputs.files, {
    context: inputs.context,
    secret,
    drawKeyOf,
    progress,
    until: options.until,
    deliver,
  });
  await database.transaction(async (tx) => {
    for await (const { origin, refusal } of refusedInputs(tx))
      complain(`${describeRefusal(origin, refusal)} [${refusal.code}]`);
  });
  inputs.reportSkipped();
  const unapplied = await countFactsAfter(database.manager, until);
  const waiting = await waitingSubjects(database.manager);
  print([
    ...summary.lines(),
    ...(until >= 0 ? [`Time ran to ${describeInstant(until)}.`] : []),
    ...(unapplied > 0 ? [`Not applied: ${counted(unapplied, 'input')} received after that.`] : []),
    ...(options.seed === undefined ? [`To repeat this draw: --seed ${secret}`] : []),
  ]);
  if (waiting.length > 0) complain(`expiry: due, but still waiting: ${waiting.join(', ')}`);
  return malformed > 0 || waiting.length > 0 ? 1 : 0;
}

export async function execute(files: string[], options: Options): Promise<number> {
  const inputs = await InputFiles.open(files, options);
  if (options.events !== undefined) checkNotAnInput(options.events, files);
  const output = options.events === undefined ? undefined : await OutputFile.create(options.events);
  try {
    return await withScratchDatabase((database) => run(database, inputs, options, output));
  } finally {
    await output?.close();
  }
}
