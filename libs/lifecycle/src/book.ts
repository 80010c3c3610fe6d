import type { z } from 'zod';

/** An entry as it is stored. A removed one has the value `null`. */
export interface StoredEntry {
  readonly book: string;
  readonly key: string;
  readonly value: unknown;
}

/**
 * Entries by key, which knows what has changed since it was last saved. Its order differs after a
 * restart, so whatever turns entries into events sorts them first.
 */
export class Book<Entry> {
  private readonly entries = new Map<string, Entry>();
  private readonly changed = new Set<string>();

  constructor(
    private readonly schema: z.ZodType<Entry>,
    /** For an entry that is not already what `schema` reads. */
    private readonly toStored: (entry: Entry) => unknown = (entry) => entry,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get(key: string): Entry | undefined {
    return this.entries.get(key);
  }

  some(test: (entry: Entry) => boolean): boolean {
    for (const entry of this.entries.values()) if (test(entry)) return true;
    return false;
  }

  values(): Entry[] {
    return [...this.entries.values()];
  }

  set(key: string, entry: Entry): void {
    this.entries.set(key, entry);
    this.changed.add(key);
  }

  remove(key: string): void {
    if (this.entries.delete(key)) this.changed.add(key);
  }

  restore(key: string, value: unknown): void {
    if (value === null) this.entries.delete(key);
    else this.entries.set(key, this.schema.parse(value));
  }

  takeChanges(): Omit<StoredEntry, 'book'>[] {
    const changes = [...this.changed].map((key) => {
      const entry = this.entries.get(key);
      return { key, value: entry === undefined ? null : this.toStored(entry) };
    });
    this.changed.clear();
    return changes;
  }
}

export type Books = Readonly<Record<string, Pick<Book<unknown>, 'restore' | 'takeChanges'>>>;

export function restoreEntries(books: Books, entries: Iterable<StoredEntry>): void {
  for (const { book, key, value } of entries) {
    const target = books[book];
    if (!target) throw new RangeError(`the database holds a book "${book}" that this release does not know`);
    target.restore(key, value);
  }
}

export function takeChangedEntries(books: Books): StoredEntry[] {
  return Object.entries(books).flatMap(([book, entries]) =>
    entries.takeChanges().map((change) => ({ book, ...change })),
  );
}
