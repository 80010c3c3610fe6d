import type { Account } from './account';
import { compareSeries, seriesOf, type WrittenSeries } from './series';

export type Holding = WrittenSeries & Account;

/** A value for each position of a subject. A large night has a million, so each account and series is kept once. */
export class Holdings<Value> {
  size = 0;
  private readonly byMember = new Map<string, Map<string, Account>>();
  private readonly byStrike = {
    call: new Map<string, Map<Account, Value>>(),
    put: new Map<string, Map<Account, Value>>(),
  };

  get({ right, strike, member, account }: Holding): Value | undefined {
    const holder = this.byMember.get(member)?.get(account);
    return holder && this.byStrike[right].get(strike)?.get(holder);
  }

  /** No value removes it. */
  set({ right, strike, member, account }: Holding, value: Value | undefined): void {
    const accounts = this.byMember.get(member) ?? new Map<string, Account>();
    const holder = accounts.get(account) ?? { member, account };
    this.byMember.set(member, accounts.set(account, holder));
    const holders = this.byStrike[right].get(strike) ?? new Map<Account, Value>();
    this.byStrike[right].set(strike, holders);

    this.size -= holders.size;
    if (value === undefined) holders.delete(holder);
    else holders.set(holder, value);
    this.size += holders.size;
    if (holders.size === 0) this.byStrike[right].delete(strike);
  }

  /** Calls before puts, each by rising strike. */
  series(): WrittenSeries[] {
    return (['call', 'put'] as const)
      .flatMap((right) => [...this.byStrike[right].keys()].map((strike) => ({ right, strike })))
      .map((name) => ({ name, series: seriesOf(name) }))
      .sort((a, b) => compareSeries(a.series, b.series))
      .map(({ name }) => name);
  }

  /** In no order. */
  in({ right, strike }: WrittenSeries): Iterable<[Account, Value]> {
    return this.byStrike[right].get(strike) ?? [];
  }
}
