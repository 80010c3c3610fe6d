import { randomUUID } from 'node:crypto';

// A database can go back, and another replica can then bring a version number level again with other content.
// So each save has a mark of its own, and a copy in memory is good only while its mark is among its row's.

const MARKS_KEPT = 50;

export interface Saved {
  readonly version: number;
  /** The latest saves, oldest first, each as `version:mark`. */
  readonly saves: string[];
}

export function nextSave({ version, saves }: Saved = { version: 0, saves: [] }): Saved {
  return { version: version + 1, saves: [...saves.slice(1 - MARKS_KEPT), `${version + 1}:${randomUUID()}`] };
}

/** How a copy stands to its row: it can catch up, it is too old to tell, or the database has lost its save. */
export function freshnessOf(copy: Saved, row: Saved): 'sound' | 'old' | 'lost' {
  if (row.saves.includes(copy.saves.at(-1) ?? '')) return 'sound';
  return row.version - copy.version >= MARKS_KEPT ? 'old' : 'lost';
}
