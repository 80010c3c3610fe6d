import { OutputFile } from '#libs/files';
import { formatBatch } from '#libs/fixml';
import { linesCsv, type ResultLine, finalLine } from '#libs/fold';
import { describeResults, MemberFixml } from '#libs/reports';
import type { CommonOptions } from '../arguments';
import { foldEvents } from '../published';
import { complain, print } from '../terminal';

interface Options extends CommonOptions {
  readonly member: string;
  readonly format: 'table' | 'csv' | 'fixml';
  readonly subject?: string;
  readonly checkpoint?: string;
}

export async function execute(file: string | undefined, options: Options): Promise<number> {
  const { member, format, rulebook } = options;
  const lines: ResultLine[] = [];
  const fixml = new MemberFixml(member, rulebook);
  const exitCode = await foldEvents(file, options, (event, fold) => {
    if (format === 'fixml') return fixml.add(event, fold);
    const line = 'member' in event.data && event.data.member === member && finalLine(event);
    if (line) lines.push(line);
  });
  const messages = fixml.messages();
  if (lines.length + messages.length === 0)
    complain(`expiry: the events hold nothing for member "${member}"`);

  if (format === 'table') print(describeResults(member, lines));
  else {
    const output = await OutputFile.create(undefined);
    await output.write([...(format === 'csv' ? linesCsv(lines) : formatBatch(messages))].join(''));
  }
  return exitCode;
}
