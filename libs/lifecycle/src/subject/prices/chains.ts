import {
  allowedAtExpiry,
  allowedBeforeExpiry,
  type Contradiction,
  contradictionOf,
  type Day,
  decimal,
  seriesNamed,
  type Settlements,
  underlyingPrice,
} from '#libs/rules';
import type { Subject } from '../subject';

/** Before the expiry, a thin chain may have no premium that can outvote a stale one. From this size on, it takes two. */
const LONG_CHAIN = 10;

export function checksChains({ behaviours, state }: Subject): boolean {
  return behaviours.crossChecksPrices && Boolean(state.controls.optionSettlementDollars);
}

/** What the subject's own option settlements of that day have against these prices. */
export function contradictionOn(subject: Subject, date: Day, prices: Settlements): Contradiction | undefined {
  const { entries, state, terms } = subject;
  const dollars = checksChains(subject) && state.controls.optionSettlementDollars;
  if (!dollars) return undefined;
  const isExpiring = date === state.expiryDay;
  const chain = entries.optionSettlements.keys().flatMap((name) => {
    const { premium } = entries.optionSettlements.get(name)?.find((one) => one.date === date) ?? {};
    if (premium === undefined) return [];
    return isExpiring
      ? allowedAtExpiry(seriesNamed(name), decimal(premium), terms.premiumTick)
      : allowedBeforeExpiry(seriesNamed(name), decimal(premium));
  });
  const found = contradictionOf(chain, underlyingPrice(prices), decimal(dollars).div(terms.dollarsPerCent));
  return !isExpiring && chain.length >= LONG_CHAIN && found?.premiums === 1 ? undefined : found;
}
