import { type EntrySets, restoreEntries, type StoredEntry, takeChangedEntries } from '#libs/lifecycle';
import { fetchInSlices, inBulk } from '../connection/bulk';
import type { Tx } from '../connection/database';

/** Brings entries that were read at version `since` up to date. At version 0 there are none. */
export async function loadEntries(tx: Tx, owner: string, sets: EntrySets, since: number): Promise<void> {
  const changed = 'select book as set, key, value from entries where owner = $1 and version > $2';
  for await (const stored of fetchInSlices<StoredEntry>(tx, changed, [owner, since]))
    restoreEntries(sets, stored);
}

/** Says whether anything had changed. */
export async function saveEntries(tx: Tx, owner: string, sets: EntrySets, version: number): Promise<boolean> {
  const changes = takeChangedEntries(sets);
  await inBulk(
    tx,
    `insert into entries (owner, book, key, value, version)
     select $2, set, key, value, $3 from json_to_recordset($1) as e(set text, key text, value jsonb)
     on conflict (owner, book, key) do update set value = excluded.value, version = excluded.version`,
    changes,
    owner,
    version,
  );
  return changes.length > 0;
}
