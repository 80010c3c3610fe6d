import { grouped } from '#libs/board';
import type { ExpiryEvent } from '#libs/contracts';
import { OutputFile } from '#libs/files';
import { type Element, formatBatch, positionReport, reportOf } from '#libs/fixml';
import { holdingKey, statementCsv, type StatementLine, statementLine } from '#libs/proof';
import { formatMoney, ZERO } from '#libs/rules';
import { readEvents } from '../published';
import { complain, print, table } from '../terminal';

interface Options {
  readonly member: string;
  readonly format: 'table' | 'csv' | 'fixml';
  readonly subject?: string;
  readonly checkpoint?: string;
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

/** Keeps a report of each of the member's open positions, as it was last stated. */
function notePositions(
  bySubject: Map<string, Map<string, Element>>,
  member: string,
  { id, type, subject, time, data }: ExpiryEvent,
): void {
  if (type === 'expiry.completed') bySubject.delete(subject);
  if (type !== 'positions.stated') return;
  const reports = bySubject.get(subject) ?? new Map<string, Element>();
  bySubject.set(subject, reports);
  data.positions.forEach((stated, index) => {
    if (stated.member !== member) return;
    const held = { right: data.right, strike: data.strike, ...stated };
    const key = holdingKey(held);
    if (held.long + held.short === 0) reports.delete(key);
    else reports.set(key, positionReport({ id: `${id}/${index + 1}`, subject, time }, held));
  });
}

export async function execute(
  file: string | undefined,
  { member, format, subject, checkpoint }: Options,
): Promise<number> {
  const lines: StatementLine[] = [];
  const positions = new Map<string, Map<string, Element>>();
  const told: Element[] = [];
  const exitCode = await readEvents(file, checkpoint, (event) => {
    if ((subject ?? event.subject) !== event.subject) return;
    if (format === 'fixml') notePositions(positions, member, event);
    if (!('member' in event.data) || event.data.member !== member) return;
    const [line, message] =
      format === 'fixml' ? [undefined, reportOf(event)] : [statementLine(event), undefined];
    if (line) lines.push(line);
    if (message) told.push(message);
  });
  const messages = [...told, ...[...positions.values()].flatMap((reports) => [...reports.values()])];
  if (lines.length + messages.length === 0)
    complain(`expiry: the events hold nothing for member "${member}"`);

  if (format === 'table') printTable(member, lines);
  else {
    const output = await OutputFile.create(undefined);
    await output.write([...(format === 'csv' ? statementCsv(lines) : formatBatch(messages))].join(''));
  }
  return exitCode;
}
