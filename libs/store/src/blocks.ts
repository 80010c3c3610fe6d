import type { Fact, Place } from '#libs/lifecycle';
import { dayOf, type Instant } from '#libs/rules';
import type { NewFact } from './facts';
import type { TradeFact } from './packing';

// A block is one row of `facts` that holds several trades of one subject, lane and day. It stands at the place
// of its first trade. A lane's blocks for one subject never overlap, so a reader is inside at most one of them.

export const BLOCK = 'trades';

const TRADES_PER_BLOCK = 100;

export interface NewBlock extends Place {
  readonly route: string;
  readonly trades: [NewFact & TradeFact, ...(NewFact & TradeFact)[]];
}

export function isTrade<F extends Fact>(fact: F): fact is F & TradeFact {
  return fact.input.type === 'trade.executed';
}

/** Sorts a lane's next facts into blocks and rows. Nothing stored in that lane is later than `latest`. */
export function gather(facts: readonly NewFact[], latest: Instant): { blocks: NewBlock[]; rows: NewFact[] } {
  const blocks: NewBlock[] = [];
  const rows: NewFact[] = [];
  const filling = new Map<string, NewBlock>();
  for (const fact of facts) {
    const { at, lane, position, route, stampedAt } = fact;
    if (!isTrade(fact) || route === undefined || stampedAt !== undefined || at < latest) {
      rows.push(fact);
      continue;
    }
    if (at > latest && dayOf(at) !== dayOf(latest)) filling.clear();
    latest = at;
    const block = filling.get(route);
    if (block && block.trades.length < TRADES_PER_BLOCK) {
      block.trades.push(fact);
    } else {
      const begun: NewBlock = { at, lane, position, route, trades: [fact] };
      filling.set(route, begun);
      blocks.push(begun);
    }
  }
  const alone = blocks.filter(({ trades }) => trades.length === 1).map(({ trades }) => trades[0]);
  return { blocks: blocks.filter(({ trades }) => trades.length > 1), rows: [...rows, ...alone] };
}
