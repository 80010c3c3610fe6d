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

/** Positions in one series as they are stored: member, account, long, short. */
export interface SavedSeries extends WrittenSeries {
  readonly holders: (readonly [string, string, number, number])[];
}

interface Holding {
  readonly holder: Holder;
  long: number;
  short: number;
  unsaved: boolean;
}

export class OpenSeries {
  readonly series: Series;
  private readonly holdings = new Map<Holder, Holding>();
  private unsaved: Holding[] = [];

  constructor(readonly name: WrittenSeries) {
    this.series = { right: name.right, strike: decimal(name.strike) };
  }

  get size(): number {
    return this.holdings.size;
  }

  of(holder: Holder): Position {
    return this.holdings.get(holder) ?? FLAT;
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

  update(holder: Holder, change: (held: Position) => Position): void {
    let holding = this.holdings.get(holder);
    if (!holding) this.holdings.set(holder, (holding = { holder, long: 0, short: 0, unsaved: false }));
    ({ long: holding.long, short: holding.short } = change(holding));
    if (!holding.unsaved) this.unsaved.push(holding);
    holding.unsaved = true;
  }

  restore(holder: Holder, long: number, short: number): void {
    if (long === 0 && short === 0) this.holdings.delete(holder);
    else this.holdings.set(holder, { holder, long, short, unsaved: false });
  }

  /** A position that has closed is saved as flat, and then forgotten. */
  save(whole: boolean): SavedSeries {
    const holders = (whole ? [...this.holdings.values()] : this.unsaved).map((holding) => {
      const { holder, long, short } = holding;
      holding.unsaved = false;
      if (long === 0 && short === 0) this.holdings.delete(holder);
      return [holder.member, holder.account, long, short] as const;
    });
    this.unsaved = [];
    return { ...this.name, holders };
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

  get size(): number {
    return this.everySeries().reduce((sum, { size }) => sum + size, 0);
  }

  series({ right, strike }: WrittenSeries): OpenSeries {
    return getOrAdd(this.byStrike[right], strike, () => new OpenSeries({ right, strike }));
  }

  holder({ member, account }: Account): Holder {
    const accounts = getOrAdd(this.byMember, member, () => new Map<string, Holder>());
    return getOrAdd(accounts, account, () => ({ member, account }));
  }

  of(series: WrittenSeries, account: Account): Position {
    return this.series(series).of(this.holder(account));
  }

  update(series: WrittenSeries, account: Account, change: (held: Position) => Position): void {
    this.series(series).update(this.holder(account), change);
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
    for (const [member, account, long, short] of saved.holders)
      open.restore(this.holder({ member, account }), long, short);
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
