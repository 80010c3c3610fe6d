import { extname } from 'node:path';
import { readFixmlFile } from './fixml';
import { readJsonFile } from './json';
import type { FileRecord, ReadContext } from './records';
import { headerOf, readTableFile } from './table/table';
import type { TextFile } from './text-file';

/** Its content decides a file's format, and its name only where that cannot. */
function readByFormat(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  const { opening } = file;
  const extension = extname(file.name).toLowerCase();
  const isJson = /^\s*(\{|\[\s*\{)/.test(opening) || ['.ndjson', '.jsonl', '.json'].includes(extension);
  if (isJson) return readJsonFile(file, context.encoding);
  if (/^\s*</.test(opening) && !headerOf(file)) return readFixmlFile(file, context);
  return headerOf(file) || ['.csv', '.tsv'].includes(extension)
    ? readTableFile(file, context)
    : readJsonFile(file, context.encoding);
}

/** Streams a file's inputs as JSON, whatever its format. */
export async function* readInputFile(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  let empty = true;
  for await (const records of readByFormat(file, context)) {
    empty = false;
    yield records;
  }
  if (empty) context.onEmpty?.(file.name);
}
