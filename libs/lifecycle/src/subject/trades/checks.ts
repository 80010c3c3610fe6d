import type { DataOf } from '#libs/contracts';
import {
  checkCabinet,
  checkPremium,
  checkStrike,
  decimal,
  Refusal,
  type Terms,
  type WrittenSeries,
} from '#libs/rules';
import type { Subject } from '../subject';
import { perTerms } from './per-terms';

const strikeFault = perTerms((strike, terms) => checkStrike(decimal(strike), terms));
const premiumFault = perTerms((premium, terms) => checkPremium(decimal(premium), terms));

export function checkSeries({ strike }: WrittenSeries, terms: Terms): Refusal | undefined {
  return strikeFault(strike, terms);
}

export function checkTrade(trade: DataOf<'trade.executed'>, terms: Terms): Refusal | undefined {
  const { premium, cabinet = '0' } = trade;
  return (
    checkSeries(trade, terms) ??
    (premium === undefined ? checkCabinet(decimal(cabinet), terms) : premiumFault(premium, terms))
  );
}

/** Positions change until the expiry's final processing, the correction window included (10N04). */
export function checkOpen(subject: Subject): Refusal | undefined {
  if (!subject.isClosed) return undefined;
  return new Refusal('expiry-closed', `final processing of ${subject.name} is done, and nothing changes it`);
}
