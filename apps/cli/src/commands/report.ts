import { OutputFile } from '#libs/files';
import { formatBatch } from '#libs/fixml';
import { statementCsv, type StatementLine, statementLine } from '#libs/proof';
import { describeStatement, MemberFixml } from '#libs/reports';
import type { CommonOptions } from '../arguments';
import { readEvents } from '../published';
import { complain, print } from '../terminal';

interface Options extends CommonOptions {
  readonly member: string;
  readonly format: 'table' | 'csv' | 'fixml';
  readonly subject?: string;
  readonly checkpoint?: string;
}

export async function execute(file: string | undefined, options: Options): Promise<number> {
  const { member, format, subject, checkpoint, rulebook } = options;
  const lines: StatementLine[] = [];
  const fixml = new MemberFixml(member, rulebook);
  const exitCode = await readEvents(file, checkpoint, (event) => {
    if ((subject ?? event.subject) !== event.subject) return;
    if (format === 'fixml') return fixml.add(event);
    const line = 'member' in event.data && event.data.member === member && statementLine(event);
    if (line) lines.push(line);
  });
  const messages = fixml.messages();
  if (lines.length + messages.length === 0)
    complain(`expiry: the events hold nothing for member "${member}"`);

  if (format === 'table') print(describeStatement(member, lines));
  else {
    const output = await OutputFile.create(undefined);
    await output.write([...(format === 'csv' ? statementCsv(lines) : formatBatch(messages))].join(''));
  }
  return exitCode;
}
