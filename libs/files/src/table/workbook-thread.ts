// Runs in a thread of its own, with limits, since a small workbook can stand for a great many cells.
import { parentPort, workerData } from 'node:worker_threads';
import type { SheetContent } from './table';
import { Archive, type Parts } from './xlsx/archive';
import { rowOf } from './xlsx/cells';
import { Survey } from './xlsx/survey';
import { valuesOf } from './xlsx/values';

export interface Work {
  readonly parts: Parts;
  /** In all its cells. Any number of them can share one long text, and each gets a copy when it leaves the thread. */
  readonly mostCharacters: number;
}

async function sheetsOf({ parts, mostCharacters }: Work): Promise<SheetContent[]> {
  const archive = new Archive(parts);
  const surveys = archive.sheets.map(
    ({ path }) => new Survey(path ?? '', path ? archive.text(path) : '<none/>'),
  );
  const values = await valuesOf(archive, surveys);
  let characters = 0;
  return archive.sheets.map(({ title, isHidden }, sheet) => {
    const { rows: surveyed = [], hiddenColumns = [] } = surveys[sheet] ?? {};
    const rows = surveyed.flatMap((marks, index) => {
      const row = rowOf(marks, values[sheet]?.[index] ?? [], archive);
      for (const cell of row.cells) characters += cell.length;
      if (characters > mostCharacters) throw new Error('its cells hold far more text than its size allows');
      return row.cells.some(Boolean) ? [row] : [];
    });
    rows.sort((a, b) => a.line - b.line);
    return {
      title,
      isHidden,
      hiddenColumns: [...hiddenColumns],
      countsFrom1904: archive.countsFrom1904,
      rows,
    };
  });
}

// A failure ends the thread, and so reaches whoever started it.
void sheetsOf(workerData as Work).then((sheets) => parentPort?.postMessage(sheets));
