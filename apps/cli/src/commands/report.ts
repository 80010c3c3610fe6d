import { grouped } from '#libs/board';
import { OutputFile } from '#libs/files';
import { FIXML_END, FIXML_START, formatReport } from '#libs/fixml';
import { statementCsv, type StatementLine, statementLine } from '#libs/proof';
import { formatMoney, ZERO } from '#libs/rules';
import { readEvents } from '../published';
import { complain, print, table } from '../terminal';

interface Options {
  readonly member: string;
  readonly format: 'table' | 'csv' | 'fixml';
  readonly subject?: string;
}

const figure = (value: string | number | undefined) => (value === undefined ? '' : grouped(value));

const COLUMNS: Record<string, (line: StatementLine) => string> = {
  Date: ({ date }) => date,
  Subject: ({ subject }) => subject,
  Account: ({ account }) => account,
  Kind: ({ kind }) => kind,
  Series: ({ strike, right }) => (right === undefined ? '' : `${strike} ${right}`),
  '>Position': ({ position }) => figure(position),
  '>Quantity': ({ quantity }) => figure(quantity),
  Leg: ({ side, future, month }) => (side === undefined ? '' : `${side} ${future} ${month}`),
  '>Price': ({ price }) => price ?? '',
  '>Collects $': ({ amount }) => figure(amount),
};

function printTable(member: string, lines: readonly StatementLine[]): void {
  const rows = lines.map((line) => Object.values(COLUMNS).map((cell) => cell(line)));
  const total = (wanted: StatementLine['kind']) => {
    const amounts = lines.filter(({ kind }) => kind === wanted).map(({ amount = '0' }) => amount);
    return grouped(formatMoney(amounts.reduce((sum, amount) => sum.plus(amount), ZERO)));
  };
  print([
    `Member ${member}`,
    '',
    ...table(Object.keys(COLUMNS), rows),
    '',
    `Collects, in dollars: premium ${total('premium')}, variation ${total('leg')}.`,
  ]);
}

export async function execute(
  file: string | undefined,
  { member, format, subject }: Options,
): Promise<number> {
  const lines: StatementLine[] = [];
  const messages: string[] = [];
  const exitCode = await readEvents(file, (event) => {
    if (
      !('member' in event.data) ||
      event.data.member !== member ||
      (subject ?? event.subject) !== event.subject
    )
      return;
    const [line, message] =
      format === 'fixml' ? [undefined, formatReport(event)] : [statementLine(event), undefined];
    if (line) lines.push(line);
    if (message !== undefined) messages.push(message);
  });
  if (lines.length + messages.length === 0)
    complain(`expiry: the events hold nothing for member "${member}"`);

  if (format === 'table') printTable(member, lines);
  else {
    const output = await OutputFile.create(undefined);
    await (format === 'csv'
      ? output.write([...statementCsv(lines)].join(''))
      : output.writeLines([FIXML_START, ...messages, FIXML_END]));
  }
  return exitCode;
}
