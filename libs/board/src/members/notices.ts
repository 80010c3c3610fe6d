import type { Fold } from '#libs/fold';
import { decisionOn, heldOn } from '#libs/lifecycle';
import { accountKey, type Day, type Holding, type Instruction, ZERO } from '#libs/rules';
import { Valuation } from '../valuation';

// How an account's notices bear on each other.

/** Contracts that notices in force will exercise on nights before that day. No price bears on those. */
export function exercisedBefore({ mirror }: Fold, holding: Holding, date: Day): number {
  let gone = 0;
  for (const night of mirror.state.nights) {
    if (night.date >= date) break;
    const left = Math.max(0, heldOn(mirror, night.date, holding, holding).long - gone);
    gone += decisionOn(mirror, night.date, { ...holding, by: ZERO }, holding, left).exercised;
  }
  return gone;
}

/**
 * Whether an instruction for a part of a position leaves the rest to be exercised, which the account's threshold would
 * abandon. Until the price is final, that is any which may do so.
 */
export function overridesThreshold(fold: Fold, told: Holding & Instruction & { date: Day }): boolean {
  const { mirror, quotes, opened, expiryDay } = fold;
  const { date, quantity } = told;
  if (date !== expiryDay || !mirror.entries.thresholds.get(accountKey(told))) return false;
  const { long } = heldOn(mirror, date, told, told);
  const quote = quotes.latest(date);
  if (quantity >= long || !quote?.view.final || quote.view.date !== date) return quantity < long;
  const worth = new Valuation(told, quote.prices, opened);
  return decisionOn(mirror, date, worth, told, long, { instruction: undefined }).basis === 'threshold';
}

/** What the gateway adds to the engine's warnings. An instruction for no contracts only cancels. */
export function adviceOn(
  fold: Fold | undefined,
  told: Holding & Instruction & { date: Day },
  isCorrection: boolean,
): string[] {
  return fold && (isCorrection || told.quantity > 0) && overridesThreshold(fold, told)
    ? ['overrides-threshold']
    : [];
}
