import { dayOf, endOfDay, formatPrice, futuresEquivalent, netOf, type Price, seriesName } from '#libs/rules';
import type { Exposure } from '../../notices';
import type { Subject } from '../subject';
import type { Holder } from './positions';

/** Sums, by account, of contracts in the subject's first future. */
export class Amounts {
  private readonly sums = new Map<Holder, Price>();

  add(holder: Holder, amount: Price): void {
    this.sums.set(holder, this.sums.get(holder)?.plus(amount) ?? amount);
  }

  /** Hands them to the market, which holds the limits across all subjects (10N01.F). */
  report(subject: Subject, kind: Exposure['kind']): void {
    const amounts = [...this.sums]
      .filter(([, sum]) => !sum.isZero())
      .map(([holder, sum]): [string, string, string] => [holder.member, holder.account, formatPrice(sum)]);
    const underlying = [...subject.terms.underlying];
    subject.exposures.push({ at: subject.now, subject: subject.name, underlying, kind, amounts });
  }
}

/** Options count only by published delta, so a subject without any has nothing to measure. */
export function measureTonight(subject: Subject): void {
  if (subject.isClosed || subject.entries.optionSettlements.size === 0) return;
  subject.state.exposureDueAt ??= endOfDay(dayOf(subject.now));
}

/** Has no events: any alert comes back from the market. */
export function measureOptions(subject: Subject): [] {
  subject.state.exposureDueAt = null;
  const amounts = new Amounts();
  for (const open of subject.isClosed ? [] : subject.positions.inOrder()) {
    const { name } = open;
    const settlements = subject.entries.optionSettlements.get(seriesName(name));
    const delta = settlements?.findLast((settlement) => settlement.delta !== undefined)?.delta;
    if (delta === undefined) continue;
    for (const held of open.all())
      amounts.add(held.holder, futuresEquivalent(netOf(held), name.right, delta));
  }
  amounts.report(subject, 'options');
  return [];
}
