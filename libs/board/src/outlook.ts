import type { EventData } from '#libs/contracts';
import { formatCents, grouped } from '#libs/figures';
import type { Standing, StatedBook } from '#libs/proof';
import { compareAccounts, type Day, dayOf, describeInstant, type Instant, MINUTE } from '#libs/rules';
import { NEAR_CENTS } from './near';
import type { Quotes } from './quotes';
import { Valuation } from './valuation';
import type { Bar, DayView, Outlook, Readiness } from './views';

const LISTED = 10;
const SERIES_NAMED = 5;
/** Grain futures settle soon after 13:15, so with a cutoff at 18:00 a price is overdue from 15:00. */
const PRICES_DUE_MS = 180 * MINUTE;

/** What the events have said of a subject. */
interface Known {
  readonly opened: EventData<'expiry.opened'>;
  readonly standing: Standing;
  readonly quotes: Quotes;
  readonly book: StatedBook | undefined;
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
export function outlookOf({ standing, quotes, opened }: Known, book: StatedBook, date: Day): Outlook {
  const quote = quotes.latest(date);
  const isExpiry = date === standing.expiryDay;
  const [contrary, silent] = [new Top(), new Top()];
  const totals = { variation: 0n, givenUp: 0n, contraryPositions: 0 };

  const bars = book.series().map((series): Bar => {
    const worth = quote && new Valuation(series, quote.prices, opened);
    const isNear = isExpiry && worth?.by.abs().lte(NEAR_CENTS);
    const bar = { ...series, long: 0, exercised: 0, inTheMoney: worth?.moneyness === 'in', contrary: 0 };
    for (const [{ member, account }, { long }] of book.in(series, date)) {
      bar.long += long;
      if (long === 0 || !worth) continue;
      const holding = { right: series.right, strike: series.strike, member, account };
      const { exercised, basis } = standing.decide(holding, long, worth.by, date);
      const against = worth.contrary(long, exercised, isExpiry);
      const row = (dollars: bigint) => ({
        ...holding,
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
    instructions: [...standing.instructionsOn(date)].length,
    variation: formatCents(totals.variation),
    givenUp: formatCents(totals.givenUp),
    contraryPositions: totals.contraryPositions,
    contrary: contrary.rows,
    silent: silent.rows,
  };
}

/** What stands between a day and its final processing, besides holds and what the engine has already alerted to. */
export function readinessOf({ book, quotes }: Known, day: DayView, now: Instant): Readiness {
  const isTonight = day.phase === 'final' ? day.date === dayOf(now) : day.date <= dayOf(now);
  if (day.phase === 'final' || day.waitingFor.length > 0) return { isTonight, obstacles: [] };
  const uneven = (book?.uneven() ?? []).map(
    ([series, net]) => `the ${series} has ${grouped(Math.abs(net))} more ${net > 0 ? 'long' : 'short'}`,
  );
  const more = uneven.length > SERIES_NAMED ? [`${uneven.length - SERIES_NAMED} more series differ`] : [];
  const unsettled = isTonight
    ? quotes.unsettled(day.date).map(({ future, month }) => `${future} ${month}`)
    : [];
  const dueAt = Date.parse(day.cutoffAt) - PRICES_DUE_MS;
  const missing = unsettled.length > 0 && `The final price of ${unsettled.join(' and ')}`;
  return {
    isTonight,
    obstacles: [
      uneven.length > 0 &&
        `Longs do not equal shorts: ${[...uneven.slice(0, SERIES_NAMED), ...more].join(', ')}.`,
      missing && now > dueAt && `${missing} is overdue.`,
      isTonight &&
        !book &&
        day.phase === 'open' &&
        'Its positions are not stated, so they cannot be checked.',
    ].filter((obstacle) => obstacle !== false),
    awaits:
      missing && now <= dueAt ? `${missing} is due by ${describeInstant(dueAt).slice(11, 16)}.` : undefined,
  };
}
