import { type Books, restoreEntries, type StoredEntry, takeChangedEntries } from '#libs/lifecycle';
import { fetchInSlices, inBulk } from './bulk';
import type { Tx } from './database';

/** Brings books that were read at version `since` up to date. Version 0 is empty books. */
export async function loadBooks(tx: Tx, owner: string, books: Books, since: number): Promise<void> {
  const changed = 'select book, key, value from entries where owner = $1 and version > $2';
  for await (const entries of fetchInSlices<StoredEntry>(tx, changed, [owner, since]))
    restoreEntries(books, entries);
}

/** Says whether anything had changed. */
export async function saveBooks(tx: Tx, owner: string, books: Books, version: number): Promise<boolean> {
  const changes = takeChangedEntries(books);
  await inBulk(
    tx,
    `insert into entries (owner, book, key, value, version)
     select $2, book, key, value, $3 from json_to_recordset($1) as e(book text, key text, value jsonb)
     on conflict (owner, book, key) do update set value = excluded.value, version = excluded.version`,
    changes,
    owner,
    version,
  );
  return changes.length > 0;
}
