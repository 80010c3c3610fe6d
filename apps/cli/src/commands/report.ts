import { OutputFile } from '#libs/files';
import { FIXML_END, FIXML_START, formatReport } from '#libs/fixml';
import { statementCsv, type StatementLine, statementLine } from '#libs/proof';
import { decimal, formatMoney, ZERO } from '#libs/rules';
import { readEvents } from '../published';
import { complain, grouped, print, table } from '../terminal';

interface Options {
  readonly member: string;
  readonly format: 'table' | 'csv' | 'fixml';
  readonly subject?: string;
}

const HEADINGS = [
  'Date',
  'Subject',
  'Account',
  'Kind',
  'Series',
  '>Position',
  '>Quantity',
  'Leg',
  '>Price',
  '>Collects $',
];

function printTable(member: string, lines: readonly StatementLine[]): void {
  const shown = (value: string | number | undefined) => (value === undefined ? '' : grouped(value));
  const rows = lines.map(
    ({
      date,
      subject,
      account,
      kind,
      strike,
      right,
      position,
      quantity,
      side,
      future,
      month,
      price,
      amount,
    }) => [
      ...[
        date,
        subject,
        account,
        kind,
        right === undefined ? '' : `${strike} ${right}`,
        shown(position),
        shown(quantity),
      ],
      ...[side === undefined ? '' : `${side} ${future} ${month}`, price ?? '', shown(amount)],
    ],
  );
  const total = (wanted: string) =>
    grouped(
      formatMoney(
        lines.reduce(
          (sum, { kind, amount }) => (kind === wanted ? sum.plus(decimal(amount ?? 0)) : sum),
          ZERO,
        ),
      ),
    );
  print([
    `Member ${member}`,
    '',
    ...table(HEADINGS, rows),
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
