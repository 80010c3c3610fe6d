import {
  type Allowed,
  allowedAtExpiry,
  allowedBeforeExpiry,
  type Contradiction,
  contradictionOf,
  type Day,
  decimal,
  type FuturesContract,
  type Price,
  seriesNamed,
  type Settlements,
  underlyingPrice,
} from '#libs/rules';
import type { Settlement } from '../../stored';
import type { Subject } from '../subject';
import { isSameContract } from './prices';

/** Before the expiry, a thin chain may have no premium that can outvote a stale one. From this size on, it takes two. */
const LONG_CHAIN = 10;

export function checksChains({ behaviours, state }: Subject): boolean {
  return behaviours.crossChecksPrices && Boolean(state.controls.optionSettlementDollars);
}

function judge(subject: Subject, chain: Allowed[], price: Price): Contradiction | undefined {
  const dollars = checksChains(subject) && subject.state.controls.optionSettlementDollars;
  return dollars
    ? contradictionOf(chain, price, decimal(dollars).div(subject.terms.dollarsPerCent))
    : undefined;
}

/** What other subjects' expiring options allow that future. */
function evidenceOn({ entries }: Subject, contract: FuturesContract, date: Day): Allowed[] {
  const priceOf = (end: string | undefined) => (end === undefined ? undefined : decimal(end));
  return entries.evidence
    .values()
    .filter((one) => one.date === date && isSameContract(one, contract))
    .map(({ low, high }) => ({ low: priceOf(low), high: priceOf(high) }));
}

/** What the options on one future of a spread have against its price. */
export function contradictionOfLeg(subject: Subject, final: Settlement): Contradiction | undefined {
  return judge(subject, evidenceOn(subject, final, final.date), decimal(final.price));
}

/** What that day's option settlements have against the subject's price. Options on the same one future vote with its own. */
export function contradictionOn(subject: Subject, date: Day, prices: Settlements): Contradiction | undefined {
  const { entries, state, terms } = subject;
  if (!checksChains(subject)) return undefined;
  const isExpiring = date === state.expiryDay;
  const chain = entries.optionSettlements.keys().flatMap((name) => {
    const { premium } = entries.optionSettlements.get(name)?.find((one) => one.date === date) ?? {};
    if (premium === undefined) return [];
    return isExpiring
      ? allowedAtExpiry(seriesNamed(name), decimal(premium), terms.premiumTick)
      : allowedBeforeExpiry(seriesNamed(name), decimal(premium));
  });
  const [first, second] = terms.underlying;
  const others = first && !second ? evidenceOn(subject, first, date) : [];
  const found = judge(subject, [...chain, ...others], underlyingPrice(prices));
  return !isExpiring && chain.length >= LONG_CHAIN && found?.premiums === 1 ? undefined : found;
}
