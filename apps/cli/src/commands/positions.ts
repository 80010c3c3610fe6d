import { Board, positionsIn } from '#libs/board';
import { UsageError } from '#libs/errors';
import { OutputFile } from '#libs/files';
import { describePositions, positionsCsv } from '#libs/reports';
import { compareText, describeInstant, type Instant } from '#libs/rules';
import type { CommonOptions } from '../arguments';
import { readPublished, resumeFrom } from '../published';
import { complain, print, printJson } from '../terminal';

interface Options extends CommonOptions {
  readonly subject?: string;
  readonly member?: string;
  readonly at?: Instant;
  readonly checkpoint?: string;
  readonly format: 'table' | 'csv' | 'json';
}

/** An event's own time comes before any that its data holds. */
const timeOf = (line: string) => Date.parse(/"time":"([^"]+)"/.exec(line)?.[1] ?? '');

export async function execute(
  file: string | undefined,
  { subject, member, at, format, checkpoint, rulebook }: Options,
): Promise<number> {
  const board = new Board(rulebook);
  const from = await resumeFrom(checkpoint, file, board);
  if (from && at !== undefined && at < from.time)
    throw new UsageError(`--at is before the checkpoint, which is of ${describeInstant(from.time)}`);
  const take = (line: string, place: string) => {
    if (at === undefined || !(timeOf(line) > at)) board.addEvent(line, place);
  };
  await readPublished(file, 'expiry-events', take, from?.offsets);
  const subjects = [...board.subjects.values()]
    .filter(({ name, hasBook }) => hasBook && name === (subject ?? name))
    .sort((a, b) => compareText(a.expiryDay, b.expiryDay) || compareText(a.name, b.name));
  const positions = subjects.flatMap((one) => [...positionsIn(one, member)]);
  const { faults } = board.overview();
  for (const fault of faults) complain(fault);
  if (positions.length === 0)
    complain('expiry: the events state no such open position; --at looks at an earlier time');

  if (format === 'json') printJson(positions);
  else if (format === 'csv') await (await OutputFile.create(undefined)).write(positionsCsv(positions));
  else print(describePositions(subjects, positions));
  return faults.length > 0 ? 1 : 0;
}
