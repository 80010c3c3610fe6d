import {
  type Account,
  accountKey,
  compareAccounts,
  compareSeries,
  decimal,
  FLAT,
  type Position,
  type Right,
  type Series,
} from '#libs/rules';

/** A series as inputs and events write it. */
export interface SeriesName {
  readonly right: Right;
  readonly strike: string;
}

export function seriesKey({ right, strike }: SeriesName): string {
  return `${strike} ${right}`;
}

export interface PositionRow extends SeriesName, Account, Position {}

export class OpenSeries {
  readonly series: Series;
  readonly held = new Map<Account, Position>();
  readonly changed = new Set<Account>();

  constructor(readonly name: SeriesName) {
    this.series = { right: name.right, strike: decimal(name.strike) };
  }

  /** In the order in which they enter the draw and the results. */
  holders(side: keyof Position): [Account, number][] {
    const holders: [Account, number][] = [];
    for (const [account, position] of this.held)
      if (position[side] > 0) holders.push([account, position[side]]);
    return holders.sort(([a], [b]) => compareAccounts(a, b));
  }

  put(account: Account, position: Position): void {
    if (position.long === 0 && position.short === 0) this.held.delete(account);
    else this.held.set(account, position);
  }
}

/** A subject's open positions, which know what has changed since they were last saved. */
export class Positions {
  private readonly bySeries = new Map<string, OpenSeries>();
  /** One object for each account, however many series it holds. */
  private readonly accounts = new Map<string, Account>();

  of(series: SeriesName, account: Account): Position {
    return this.bySeries.get(seriesKey(series))?.held.get(this.account(account)) ?? FLAT;
  }

  update(series: SeriesName, holder: Account, change: (held: Position) => Position): void {
    const open = this.series(series);
    const account = this.account(holder);
    open.put(account, change(open.held.get(account) ?? FLAT));
    open.changed.add(account);
  }

  /** Calls before puts, each by rising strike. */
  inOrder(): OpenSeries[] {
    const open = [...this.bySeries.values()].filter(({ held }) => held.size > 0);
    return open.sort((a, b) => compareSeries(a.series, b.series));
  }

  restore(row: PositionRow): void {
    this.series(row).put(this.account(row), { long: row.long, short: row.short });
  }

  *takeChanges(): Generator<PositionRow> {
    for (const { name, held, changed } of this.bySeries.values()) {
      for (const holder of changed) {
        const { long, short } = held.get(holder) ?? FLAT;
        yield {
          right: name.right,
          strike: name.strike,
          member: holder.member,
          account: holder.account,
          long,
          short,
        };
      }
      changed.clear();
    }
  }

  private series({ right, strike }: SeriesName): OpenSeries {
    const key = seriesKey({ right, strike });
    let open = this.bySeries.get(key);
    if (!open) this.bySeries.set(key, (open = new OpenSeries({ right, strike })));
    return open;
  }

  private account({ member, account }: Account): Account {
    const key = accountKey({ member, account });
    let known = this.accounts.get(key);
    if (!known) this.accounts.set(key, (known = { member, account }));
    return known;
  }
}
