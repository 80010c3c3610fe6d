import { type DeadLetter, deadLetter, recordOf } from '#libs/contracts';
import { counted } from '#libs/figures';
import { checkNotAnInput, OutputFile } from '#libs/files';
import { chicago } from '#libs/fold';
import { table } from '#libs/reports';
import { compareText } from '#libs/rules';
import { readPublished } from '../published';
import { print, printJson } from '../terminal';

interface Options {
  readonly code?: string;
  readonly since?: number;
  readonly extract?: string;
  readonly json?: boolean;
}

type First = Extract<DeadLetter, { type: 'input.rejected' }>;

function parse(line: string): DeadLetter | undefined {
  try {
    return deadLetter.safeParse(JSON.parse(line)).data;
  } catch {
    return undefined;
  }
}

/** Line ends become spaces, which JSON allows between its values, so that each record is one line. */
function lineOf({ id, data }: First, letters: ReadonlyMap<string, DeadLetter>): Buffer {
  const parts = Array.from({ length: data.parts }, (_, index) =>
    letters.get(index === 0 ? id : `${id}/${index + 1}`),
  );
  const bytes = Buffer.concat(
    parts.map((part) => Buffer.from(part && 'bytes' in part.data ? part.data.bytes : '', 'base64')),
  );
  return Buffer.from(recordOf(bytes, data).map((byte) => (byte === 0x0a || byte === 0x0d ? 0x20 : byte)));
}

export async function execute(
  file: string | undefined,
  { code, since, extract, json }: Options,
): Promise<number> {
  const letters = new Map<string, DeadLetter>();
  await readPublished(file, 'dead-letters', (line) => {
    const letter = parse(line);
    if (letter) letters.set(letter.id, letter);
  });
  const chosen = [...letters.values()]
    .filter((letter) => letter.type === 'input.rejected')
    .filter(
      ({ data, time }) => (code ?? data.code) === data.code && !(time && Date.parse(time) < (since ?? 0)),
    )
    .sort((a, b) => compareText(a.time ?? '', b.time ?? '') || compareText(a.data.message, b.data.message));

  if (extract !== undefined) {
    checkNotAnInput(extract, file === undefined ? [] : [file]);
    const output = await OutputFile.create(extract);
    for (const letter of chosen)
      await output.write(Buffer.concat([lineOf(letter, letters), Buffer.from('\n')]));
    await output.close();
  }
  if (json) return printJson(chosen);
  const rows = chosen.map(({ id, time, data }) => [
    time === undefined ? '' : chicago(time),
    data.code,
    data.input ?? '',
    data.message,
    id,
  ]);
  print([
    ...(rows.length > 0 ? table(['Chicago time', 'Code', 'Input', 'Origin and cause', 'Id'], rows) : []),
    `${counted(rows.length, 'dead letter')}${extract === undefined ? '' : `, written to ${extract}; mend them and expiry publish the file`}.`,
  ]);
  return 0;
}
