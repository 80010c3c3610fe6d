import { describeRefusal, originOf, readInput } from '#libs/contracts';
import { readInputFile, TextFile } from '#libs/files';
import { CBOT } from '#libs/rules';
import { scratchFile } from './cli';

/** What a file amounts to: its inputs with their receive times, the faults with their lines, and the count skipped. */
export async function readFile(name, content, dialect = {}) {
  const result = { inputs: [], faults: [], skipped: 0 };
  const file = await TextFile.open(scratchFile(name, content));
  for await (const records of readInputFile(file, {
    rulebook: CBOT,
    onSkipped: () => result.skipped++,
    ...dialect,
  })) {
    for (const { position, bytes, fault } of records) {
      const read = fault ? { refusal: fault } : readInput(bytes);
      if (read.refusal) result.faults.push(describeRefusal(originOf({ file: name }, position), read.refusal));
      else result.inputs.push({ ...read.input, time: new Date(read.receivedAt).toISOString() });
    }
  }
  return result;
}
