import { describeRefusal, originOf, readInput } from '#libs/contracts';
import { openInputFile } from '#libs/files';
import { CBOT } from '#libs/rules';
import { scratchFile } from './cli';

/** What a file amounts to: its inputs with their receive times, the faults with their lines, the notes, and the count skipped. */
export async function readFile(name, content, dialect = {}) {
  const result = { inputs: [], faults: [], notes: [], skipped: 0 };
  const path = scratchFile(name, content);
  const listeners = {
    onSkipped: () => result.skipped++,
    onNote: (note) => result.notes.push(note.replace(path, name)),
  };
  for (const file of await openInputFile(path, { rulebook: CBOT, ...listeners, ...dialect })) {
    for await (const records of file.read()) {
      for (const { position, bytes, fault } of records) {
        const read = fault ? { refusal: fault } : readInput(bytes);
        const origin = originOf({ file: file.name.replace(path, name) }, position);
        if (read.refusal) result.faults.push(describeRefusal(origin, read.refusal));
        else result.inputs.push({ ...read.input, time: new Date(read.receivedAt).toISOString() });
      }
    }
  }
  return result;
}
