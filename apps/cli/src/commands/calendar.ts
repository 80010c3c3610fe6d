import { UsageError } from '#libs/errors';
import { chicago } from '#libs/fold';
import { table } from '#libs/reports';
import {
  addDays,
  addMonths,
  chicagoTime,
  cutoffOn,
  formatInstant,
  type Month,
  monthOf,
  type Product,
  productOf,
  Refusal,
  termsOf,
  unitOfProduct,
} from '#libs/rules';
import type { CommonOptions } from '../arguments';
import { print, printJson } from '../terminal';

interface Options extends CommonOptions {
  readonly from: Month;
  readonly to: Month;
  readonly json?: boolean;
}

function* candidates({ cycle }: Product, { from, to }: Options): Generator<string> {
  if (cycle === 'monthly') for (let month = from; month <= to; month = addMonths(month, 1)) yield month;
  else for (let day = `${from}-01`; monthOf(day) <= to; day = addDays(day, 1)) yield day;
}

export function execute(name: string, options: Options): number {
  const { rulebook } = options;
  const product = productOf(name, rulebook);
  if (product instanceof Refusal) throw new UsageError(product.message);
  if (options.from > options.to) throw new UsageError(`--from ${options.from} is after --to ${options.to}`);

  const expiries = [...candidates(product, options)].flatMap((expiry) => {
    const terms = termsOf(name, expiry, rulebook);
    if (terms instanceof Refusal) return [];
    const { lastTradingDay, underlying } = terms;
    return {
      product: name,
      expiry,
      lastTradingDay,
      cutoffAt: formatInstant(chicagoTime(lastTradingDay, cutoffOn(lastTradingDay, terms))),
      underlying,
    };
  });
  if (options.json) return printJson(expiries);

  const rows = expiries.map(({ expiry, lastTradingDay, cutoffAt, underlying }) => [
    expiry,
    lastTradingDay,
    chicago(cutoffAt).slice(11, 16),
    underlying.map(({ future, month }) => `${future} ${month}`).join(' minus '),
  ]);
  print([
    `${name}: ${product.name}, in ${unitOfProduct(name, rulebook).name}`,
    '',
    ...table(['Expiry', 'Last trading day', 'Cutoff (Chicago)', 'Exercises into'], rows),
  ]);
  return 0;
}
