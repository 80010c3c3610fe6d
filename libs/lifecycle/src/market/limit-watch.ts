import { z } from 'zod';
import type { DataOf } from '#libs/contracts';
import {
  type Account,
  accountKey,
  type Breach,
  breachesOf,
  compareText,
  type Day,
  decimal,
  formatPrice,
  type FuturesContract,
  inForce,
  type Instant,
  monthOf,
  netOf,
  type Price,
  subjectOf,
  ZERO,
} from '#libs/rules';
import { Entries } from '../entries';
import { type Exposure, exposure, type Notice } from '../notices';
import type { Reference } from './reference';

const text = z.string();

const heldFutures = z.object({
  member: text,
  account: text,
  future: text,
  month: text,
  reported: z.int(),
  reportedAt: z.int(),
  /** Created since that report, by subject. */
  legs: z.record(text, z.int()),
});

/** One account in one future. */
interface Holding extends Account {
  readonly future: string;
  readonly months: Map<string, { month: string; futures: number; options: Price }>;
  readonly bySubject: Map<string, Price>;
}

export interface BreachNotice {
  readonly route: string;
  readonly data: Notice['data'];
}

const LIMIT_NAMES = { spotMonth: 'spot-month', singleMonth: 'single-month', allMonths: 'all-months' };

const futuresKey = (holder: Account, { future, month }: FuturesContract) =>
  `${future}/${month}/${accountKey(holder)}`;

/** Each amount of an exposure in each of its futures, the second with its sign reversed. */
function* spreadOut({ underlying, amounts }: Exposure): Generator<[Account, FuturesContract, Price]> {
  for (const [index, contract] of underlying.entries()) {
    for (const [member, account, amount] of amounts) {
      yield [{ member, account }, contract, index === 0 ? decimal(amount) : decimal(amount).neg()];
    }
  }
}

/** 10N01.F: holds each account's futures and options, over all subjects, against the limits at each day's close. */
export class LimitWatch {
  readonly entries = {
    futures: new Entries(heldFutures),
    options: new Entries(exposure),
    /** The size of each breach when it was last reported. */
    breaches: new Entries(z.object({ key: text, position: text })),
    unchecked: new Entries(z.literal(true)),
  };

  constructor(private readonly reference: Reference) {}

  /** A day on which nothing happened is not checked, so that a repeated input can cause no alert. */
  checkTonight(): void {
    if (!this.entries.unchecked.get('day')) this.entries.unchecked.set('day', true);
  }

  /** A report is the whole position, so it takes in the legs created before it. */
  report(data: DataOf<'futures-position.reported'>, reportedAt: Instant): void {
    const { member, account, future, month } = data;
    const entry = { member, account, future, month, reported: netOf(data), reportedAt, legs: {} };
    this.entries.futures.set(futuresKey(data, data), entry);
    this.checkTonight();
  }

  /** Gives the breaches that are new, or have changed in size, since the last check. */
  closeDay(date: Day, exposures: readonly Exposure[]): BreachNotice[] {
    for (const taken of exposures) this.take(taken);
    if (!this.entries.unchecked.get('day')) return [];
    this.entries.unchecked.remove('day');

    const { tables, calendar } = this.reference.rulebook;
    const ended = new Set(this.entries.breaches.values().map(({ key }) => key));
    const notices: [string, BreachNotice][] = [];
    for (const holding of this.holdings(date)) {
      const limits = inForce(tables.positionLimits, holding.future, date);
      if (!limits) continue;
      for (const breach of breachesOf([...holding.months.values()], limits, date, calendar)) {
        const key = `${holding.future}/${accountKey(holding)}/${breach.limit}/${breach.month ?? ''}`;
        const position = formatPrice(breach.position);
        ended.delete(key);
        const route =
          this.entries.breaches.get(key)?.position === position ? undefined : this.routeOf(holding, date);
        if (route === undefined) continue;
        this.entries.breaches.set(key, { key, position });
        const { member, account } = holding;
        notices.push([
          key,
          {
            route,
            data: { member, account, date, message: describe(holding, breach, limits[breach.limit]) },
          },
        ]);
      }
    }
    for (const key of ended) this.entries.breaches.remove(key);
    return notices.sort(([a], [b]) => compareText(a, b)).map(([, notice]) => notice);
  }

  private take(taken: Exposure): void {
    const { futures, options } = this.entries;
    const { kind, subject, at, amounts } = taken;
    this.checkTonight();
    if (kind === 'options') return amounts.length > 0 ? options.set(subject, taken) : options.remove(subject);
    for (const [holder, contract, amount] of spreadOut(taken)) {
      const key = futuresKey(holder, contract);
      const known = futures.get(key) ?? { ...holder, ...contract, reported: 0, reportedAt: 0, legs: {} };
      const legs = { ...known.legs, [subject]: (known.legs[subject] ?? 0) + amount.toNumber() };
      if (at >= known.reportedAt) futures.set(key, { ...known, legs });
    }
  }

  private holdings(date: Day): Iterable<Holding> {
    const holdings = new Map<string, Holding>();
    const add = (
      holder: Account,
      { future, month }: FuturesContract,
      futures: number,
      options: Price,
      subject?: string,
    ) => {
      const key = `${future}/${accountKey(holder)}`;
      const holding: Holding = holdings.get(key) ?? {
        ...holder,
        future,
        months: new Map(),
        bySubject: new Map(),
      };
      const sum = holding.months.get(month) ?? { month, futures: 0, options: ZERO };
      holding.months.set(month, {
        month,
        futures: sum.futures + futures,
        options: sum.options.plus(options),
      });
      if (subject)
        holding.bySubject.set(subject, options.plus(futures).plus(holding.bySubject.get(subject) ?? 0));
      holdings.set(key, holding);
    };
    for (const held of this.entries.futures.values()) {
      if (held.month < monthOf(date)) {
        this.entries.futures.remove(futuresKey(held, held));
        continue;
      }
      add(held, held, held.reported, ZERO);
      for (const [subject, legs] of Object.entries(held.legs)) add(held, held, legs, ZERO, subject);
    }
    for (const options of this.entries.options.values()) {
      for (const [holder, contract, amount] of spreadOut(options))
        add(holder, contract, 0, amount, options.subject);
    }
    return holdings.values();
  }

  /** The subject that adds most to the position or, for futures alone, the next to expire on that future. */
  private routeOf({ future, bySubject }: Holding, date: Day): string | undefined {
    const [largest] = [...bySubject].sort(
      ([a, x], [b, y]) => y.abs().comparedTo(x.abs()) || compareText(a, b),
    );
    if (largest) return largest[0];
    const next = this.reference
      .subjects()
      .find(
        ({ underlying, lastTradingDay }) =>
          lastTradingDay >= date && underlying.some((leg) => leg.future === future),
      );
    return next && subjectOf(next);
  }
}

function describe(
  { member, account, future }: Holding,
  { limit, month, position }: Breach,
  size: number,
): string {
  const held = `${formatPrice(position.abs())} ${position.isPositive() ? 'long' : 'short'} in ${future} ${month ?? 'over all months'}`;
  return `${member} ${account} is ${held}, above the ${LIMIT_NAMES[limit]} limit of ${size} (10N01.F)`;
}
