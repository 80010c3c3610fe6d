import { UsageError } from '#libs/errors';
import { counted } from '#libs/figures';
import { table } from '#libs/reports';
import {
  checkPrice,
  type Day,
  formatPrice,
  inForce,
  lookUp,
  type Price,
  type PriceCheck,
  type PriceLimitsRow,
  type PriceToCheck,
  SESSIONS,
} from '#libs/rules';
import type { CommonOptions } from '../arguments';
import { print, printJson } from '../terminal';

interface Options extends CommonOptions, Omit<PriceToCheck, 'price'> {
  readonly price?: Price;
  readonly date?: Day;
  readonly json?: boolean;
}

function describeRow(row: PriceLimitsRow): string[][] {
  const { tick, noBustRange, noBustTicks, adjustment, dynamicLimits, dailyLimit, circuitBreakers, scan } =
    row;
  const adjusted = adjustment?.from === 'market' ? 'beyond the bid or offer' : 'from the reference price';
  const cells = [
    ['Tick', tick],
    [
      'No-bust range',
      noBustRange && `${noBustRange}${noBustTicks ? ` (${counted(noBustTicks, 'tick')})` : ''}`,
    ],
    ['Adjustment level', adjustment && `${counted(adjustment.ticks, 'tick')} ${adjusted}`],
    ...SESSIONS.map((session) => [`Dynamic limit, ${session}`, dynamicLimits[session]]),
    ['Daily limit', dailyLimit ?? (circuitBreakers && `circuit breakers at ${circuitBreakers.join('%, ')}%`)],
    ...(scan === undefined ? [] : [['Damage in the scan', scan]]),
  ];
  return cells.map((pair) => pair.map((cell) => cell ?? 'none'));
}

function formatCheck({ check, passed, low, high, adjustedTo }: PriceCheck) {
  const format = (price: Price | undefined) => price && formatPrice(price);
  return { check, passed, low: format(low), high: format(high), adjustedTo: format(adjustedTo) };
}

function describeCheck({ check, passed, low, high, adjustedTo }: ReturnType<typeof formatCheck>): string[] {
  const verdict = passed ? 'passed' : `FAILED${adjustedTo === undefined ? '' : `, adjusts to ${adjustedTo}`}`;
  return [check, low === undefined ? '' : `${low} to ${high}`, verdict];
}

export function execute(symbol: string, options: Options): number {
  const { priceLimits } = options.rulebook.tables;
  const { price, date, reference, settlement } = options;
  const rows = lookUp(priceLimits, symbol);
  if (!rows) throw new UsageError(`symbol "${symbol}" is not one of ${Object.keys(priceLimits).join(', ')}`);
  const row = date === undefined ? rows.at(-1) : inForce(priceLimits, symbol, date);
  if (!row) throw new UsageError(`${symbol} has no row as early as ${date}`);
  if (!price && (reference ?? settlement))
    throw new UsageError('--reference and --settlement need a --price to check');

  const checks = price ? checkPrice({ ...options, price }, row).map(formatCheck) : [];
  if (options.json) printJson({ symbol, ...row, checks });
  else {
    print(table([symbol, `${row.name}, in ${row.unit}, as of ${row.from}`], describeRow(row)));
    if (price)
      print(['', ...table(['Check', 'Allowed', `Price ${formatPrice(price)}`], checks.map(describeCheck))]);
  }
  return checks.every(({ passed }) => passed) ? 0 : 1;
}
