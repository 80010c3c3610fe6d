import { formatCents } from '#libs/figures';
import type { Fold } from '#libs/fold';
import { decisionOn, seriesOn } from '#libs/lifecycle';
import { compareAccounts, type Day, decimal, type Price } from '#libs/rules';
import { Valuation } from './valuation';
import type { Bar, Outlook } from './views';

const LISTED = 10;
const NEAR_DOLLARS = 500;

/** Within this much of the price, a small move could take a series across the money: 10 cents of corn. */
export function nearOf({ dollarsPerCent }: Fold['opened']): Price {
  return decimal(String(NEAR_DOLLARS)).div(dollarsPerCent).toSignificantDigits(2);
}

type Row = Outlook['silent'][number];

/** Keeps the first few rows by some weight, without holding the rest. */
class Top {
  private readonly kept: { row: Row; weight: bigint }[] = [];

  get rows(): Row[] {
    return this.kept.map(({ row }) => row);
  }

  add(weight: bigint, make: () => Row): void {
    if (weight < (this.kept[LISTED - 1]?.weight ?? 0n)) return;
    this.kept.push({ row: make(), weight });
    this.kept.sort((a, b) => Number(b.weight - a.weight) || compareAccounts(a.row, b.row)).splice(LISTED);
  }
}

/** What a day's cutoff would give if it fell now, at the latest prices. */
export function outlookOf({ mirror, quotes, opened, expiryDay }: Fold, date: Day): Outlook {
  const quote = quotes.latest(date);
  const isExpiry = date === expiryDay;
  const [contrary, silent] = [new Top(), new Top()];
  const totals = { variation: 0n, givenUp: 0n, contraryPositions: 0 };

  const bars = seriesOn(mirror, date).map((open): Bar => {
    const series = open.name;
    const worth = quote && new Valuation(series, quote.prices, opened);
    const isNear = isExpiry && worth?.by.abs().lte(nearOf(opened));
    const bar = { ...series, long: 0, exercised: 0, inTheMoney: worth?.moneyness === 'in', contrary: 0 };
    for (const { holder, long } of open.all()) {
      bar.long += long;
      if (long === 0 || !worth) continue;
      const { exercised, basis } = decisionOn(mirror, date, worth, holder, long);
      const against = worth.contrary(long, exercised, isExpiry);
      const row = (dollars: bigint) => ({
        ...series,
        ...holder,
        long,
        exercised,
        basis,
        inTheMoneyBy: worth.inTheMoneyBy,
        dollars: formatCents(dollars),
      });
      bar.exercised += exercised;
      bar.contrary += against;
      if (against > 0) {
        totals.contraryPositions++;
        contrary.add(worth.givenUp(against), () => row(worth.givenUp(against)));
      }
      if (isNear && basis === 'automatic') silent.add(BigInt(long), () => row(worth.cents(exercised)));
    }
    totals.variation += worth?.cents(bar.exercised) ?? 0n;
    totals.givenUp += worth?.givenUp(bar.contrary) ?? 0n;
    return bar;
  });

  return {
    date,
    isExpiry,
    price: quote?.view,
    bars: bars.filter(({ long }) => long > 0),
    instructions: mirror.entries.instructions.values().filter((one) => one.date === date).length,
    variation: formatCents(totals.variation),
    givenUp: formatCents(totals.givenUp),
    contraryPositions: totals.contraryPositions,
    contrary: contrary.rows,
    silent: silent.rows,
  };
}
