import { z } from 'zod';
import { values } from '#libs/contracts';
import type { SavedSeries, Subject } from '#libs/lifecycle';
import { copy, fetchInSlices, jsonCell } from '../connection/bulk';
import type { Tx } from '../connection/database';
import type { PositionLogRow, SubjectRow } from '../connection/entities';

type LogState = Pick<SubjectRow, 'positionsFrom' | 'positionsLogged'>;

const holders = z.compile(
  z.array(z.tuple([z.string(), z.string(), z.int(), z.int(), z.int().optional(), z.int().optional()])),
);

/** The log is rewritten once it is this many times as long as the positions, so loading stays in proportion. */
const LONGEST_LOG = 2;
const ROWS_PER_FETCH = 100;

/** Brings positions that were read at version `since` up to date. */
export async function loadPositions(
  tx: Tx,
  { name, positions }: Subject,
  log: LogState,
  since: number,
): Promise<void> {
  if (since < log.positionsFrom) positions.clear();
  const changes =
    'select strike, "right", holders from position_log where subject = $1 and version > $2 order by version';
  for await (const rows of fetchInSlices<PositionLogRow>(tx, changes, [name, since], ROWS_PER_FETCH)) {
    for (const row of rows) {
      positions.restore({
        strike: row.strike,
        right: values.right.parse(row.right),
        holders: holders.parse(JSON.parse(row.holders)),
      });
    }
  }
}

/** Appends what has changed. That costs a small fraction of updating a row for each position. */
export async function savePositions(
  tx: Tx,
  { name, positions, state }: Subject,
  log: LogState,
  version: number,
): Promise<LogState> {
  const whole = log.positionsLogged > LONGEST_LOG * positions.size;
  const next = whole
    ? { positionsFrom: version, positionsLogged: 0 }
    : { positionsFrom: log.positionsFrom, positionsLogged: log.positionsLogged };
  if (whole)
    await tx.query('delete from position_log where subject = $1 and version >= $2', [
      name,
      log.positionsFrom,
    ]);
  await copy(
    tx,
    'position_log (subject, version, strike, "right", holders)',
    positions.save(whole, state.statement),
    (saved: SavedSeries) => {
      next.positionsLogged += saved.holders.length;
      return `${name}\t${version}\t${saved.strike}\t${saved.right}\t${jsonCell(JSON.stringify(saved.holders))}`;
    },
  );
  return next;
}
