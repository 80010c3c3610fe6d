import {
  type Account,
  compareAccounts,
  compareSeries,
  decimal,
  FLAT,
  type Position,
  type Series,
  type WrittenSeries,
} from '#libs/rules';

/** The one object that stands for an account within a subject. */
export type Holder = Account;

/** Positions in one series as they are stored: member, account, long, short and, unless it is 0, closed. */
export interface SavedSeries extends WrittenSeries {
  readonly holders: (readonly [string, string, number, number, number?])[];
}

interface Holding {
  readonly holder: Holder;
  long: number;
  short: number;
  /** Contracts bought and sold that have closed each other. Below zero where a bust undid converted ones. */
  closed: number;
  unsaved: boolean;
}

export class OpenSeries {
  readonly series: Series;
  private readonly holdings = new Map<Holder, Holding>();
  private unsaved: Holding[] = [];

  constructor(
    readonly name: WrittenSeries,
    private readonly holderOf: (account: Account) => Holder | undefined,
  ) {
    this.series = { right: name.right, strike: decimal(name.strike) };
  }

  get size(): number {
    return this.holdings.size;
  }

  of(account: Account): Position {
    const { long, short } = this.holdingOf(account) ?? FLAT;
    return { long, short };
  }

  /** What the account has loaded, bought or sold, and not yet exercised or had assigned. */
  turnover(account: Account): Position {
    const { long = 0, short = 0, closed = 0 } = this.holdingOf(account) ?? {};
    return { long: long + closed, short: short + closed };
  }

  /** In the order in which they enter the draw and the results. */
  holders(side: keyof Position): [Holder, number][] {
    const holders: [Holder, number][] = [];
    for (const holding of this.holdings.values())
      if (holding[side] > 0) holders.push([holding.holder, holding[side]]);
    return holders.sort((a, b) => compareAccounts(a[0], b[0]));
  }

  all(): Iterable<Position & { readonly holder: Holder }> {
    return this.holdings.values();
  }

  update(holder: Holder, change: (held: Position) => Position, bought: number): void {
    let holding = this.holdings.get(holder);
    if (!holding)
      this.holdings.set(holder, (holding = { holder, long: 0, short: 0, closed: 0, unsaved: false }));
    const { long, short } = change(holding);
    holding.closed += bought - (long - holding.long);
    holding.long = long;
    holding.short = short;
    if (!holding.unsaved) this.unsaved.push(holding);
    holding.unsaved = true;
  }

  restore(holder: Holder, long: number, short: number, closed: number): void {
    if (long === 0 && short === 0 && closed === 0) this.holdings.delete(holder);
    else this.holdings.set(holder, { holder, long, short, closed, unsaved: false });
  }

  /** A position of which nothing is left is saved as flat, and then forgotten. */
  save(whole: boolean): SavedSeries {
    const holders = (whole ? [...this.holdings.values()] : this.unsaved).map((holding) => {
      const { holder, long, short, closed } = holding;
      holding.unsaved = false;
      if (closed !== 0) return [holder.member, holder.account, long, short, closed] as const;
      if (long === 0 && short === 0) this.holdings.delete(holder);
      return [holder.member, holder.account, long, short] as const;
    });
    this.unsaved = [];
    return { ...this.name, holders };
  }

  private holdingOf(account: Account): Holding | undefined {
    const holder = this.holderOf(account);
    return holder && this.holdings.get(holder);
  }
}

function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** A subject's open positions, which know what has changed since they were last saved. */
export class Positions {
  private readonly byStrike = { call: new Map<string, OpenSeries>(), put: new Map<string, OpenSeries>() };
  private readonly byMember = new Map<string, Map<string, Holder>>();
  private readonly knownHolder = ({ member, account }: Account) => this.byMember.get(member)?.get(account);

  get size(): number {
    return this.everySeries().reduce((sum, { size }) => sum + size, 0);
  }

  series({ right, strike }: WrittenSeries): OpenSeries {
    return getOrAdd(this.byStrike[right], strike, () => new OpenSeries({ right, strike }, this.knownHolder));
  }

  holder({ member, account }: Account): Holder {
    const accounts = getOrAdd(this.byMember, member, () => new Map<string, Holder>());
    return getOrAdd(accounts, account, () => ({ member, account }));
  }

  /** In no order, and some may hold nothing. */
  holders(): Holder[] {
    return [...this.byMember.values()].flatMap((accounts) => [...accounts.values()]);
  }

  of(series: WrittenSeries, account: Account): Position {
    return this.series(series).of(account);
  }

  turnover(series: WrittenSeries, account: Account): Position {
    return this.series(series).turnover(account);
  }

  holdsAny(account: Account): boolean {
    return this.everySeries().some((open) => open.of(account).long + open.of(account).short > 0);
  }

  update(series: WrittenSeries, account: Account, change: (held: Position) => Position, bought = 0): void {
    this.series(series).update(this.holder(account), change, bought);
  }

  /** Calls before puts, each by rising strike. */
  inOrder(): OpenSeries[] {
    return this.everySeries().sort((a, b) => compareSeries(a.series, b.series));
  }

  clear(): void {
    for (const strikes of Object.values(this.byStrike)) strikes.clear();
  }

  restore(saved: SavedSeries): void {
    const open = this.series(saved);
    for (const [member, account, long, short, closed = 0] of saved.holders)
      open.restore(this.holder({ member, account }), long, short, closed);
  }

  /** Gives what has changed since the last save or, if `whole`, everything. */
  *save(whole: boolean): Generator<SavedSeries> {
    for (const open of this.everySeries()) {
      const saved = open.save(whole);
      if (saved.holders.length > 0) yield saved;
    }
  }

  private everySeries(): OpenSeries[] {
    return [...this.byStrike.call.values(), ...this.byStrike.put.values()].filter(({ size }) => size > 0);
  }
}
