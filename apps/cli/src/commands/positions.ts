import { Board, grouped, positionsIn, type PositionView } from '#libs/board';
import { OutputFile } from '#libs/files';
import { csvTable } from '#libs/proof';
import { compareText, describeInstant, type Instant } from '#libs/rules';
import { UsageError } from '#libs/settings';
import { readPublished, resumeFrom } from '../published';
import { complain, print, printJson, table } from '../terminal';

interface Options {
  readonly subject?: string;
  readonly member?: string;
  readonly at?: Instant;
  readonly checkpoint?: string;
  readonly format: 'table' | 'csv' | 'json';
}

const figure = (value: string | number | undefined) => (value === undefined ? '' : grouped(value));
const instructionIn = ({ instruction }: PositionView) =>
  instruction && `${instruction.action} ${instruction.quantity}`;

const COLUMNS: Record<string, (position: PositionView) => string | undefined> = {
  Subject: ({ subject }) => subject,
  Series: ({ strike, right }) => `${strike} ${right}`,
  Member: ({ member }) => member,
  Account: ({ account }) => account,
  '>Long': ({ long }) => figure(long),
  '>Short': ({ short }) => figure(short),
  Money: ({ moneyness }) => moneyness,
  Instruction: (position) => instructionIn(position) ?? (position.basis === 'threshold' ? 'threshold' : ''),
  '>Would exercise': ({ exercised }) => figure(exercised),
  '>Collects $': ({ collects }) => figure(collects),
};

// prettier-ignore
const CSV_COLUMNS = {
  subject: 'text', right: 'text', strike: 'figure', member: 'text', account: 'text', long: 'figure', short: 'figure',
  moneyness: 'text', inTheMoneyBy: 'figure', instruction: 'text', exercised: 'figure', basis: 'text',
  collects: 'figure', mayPay: 'figure',
} as const;

/** An event's own time comes before any that its data holds. */
const timeOf = (line: string) => Date.parse(/"time":"([^"]+)"/.exec(line)?.[1] ?? '');

export async function execute(
  file: string | undefined,
  { subject, member, at, format, checkpoint }: Options,
): Promise<number> {
  const board = new Board();
  const from = await resumeFrom(checkpoint, file, board);
  if (from && at !== undefined && at < from.time)
    throw new UsageError(`--at is before the checkpoint, which is of ${describeInstant(from.time)}`);
  const take = (line: string, place: string) => {
    if (at === undefined || !(timeOf(line) > at)) board.addEvent(line, place);
  };
  await readPublished(file, 'expiry-events', take, from?.offsets);
  const subjects = [...board.subjects.values()]
    .filter(({ name, book }) => book && name === (subject ?? name))
    .sort((a, b) => compareText(a.standing.expiryDay, b.standing.expiryDay) || compareText(a.name, b.name));
  const positions = subjects.flatMap((one) => [...positionsIn(one, member)]);
  const { faults } = board.overview();
  for (const fault of faults) complain(fault);
  if (positions.length === 0)
    complain('expiry: the events state no such open position; --at looks at an earlier time');

  if (format === 'json') printJson(positions);
  else if (format === 'csv') {
    const rows = positions.map((position) => ({ ...position, instruction: instructionIn(position) }));
    await (await OutputFile.create(undefined)).write([...csvTable(CSV_COLUMNS, rows)].join(''));
  } else {
    const prices = subjects.map(({ name, quotes, standing }) => {
      const { price, date, final } = quotes.latest(standing.expiryDay)?.view ?? {};
      return `${name}: ${price === undefined ? 'no price yet' : `at ${price}, the ${final ? 'final' : 'preliminary'} price of ${date}`}`;
    });
    const rows = positions.map((position) => Object.values(COLUMNS).map((cell) => cell(position) ?? ''));
    print(rows.length > 0 ? [...prices, '', ...table(Object.keys(COLUMNS), rows)] : []);
  }
  return faults.length > 0 ? 1 : 0;
}
