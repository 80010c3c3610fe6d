import { comparePlaces, type Fact, type Place } from '#libs/lifecycle';
import type { Span } from './facts';
import { type StoredBlock, unpackBlock } from './packing';

interface OpenBlock {
  readonly place: Place;
  /** Those not yet given, the next one last. */
  readonly trades: Fact[];
}

/** The facts of a span in order, from its rows and blocks. A block is unpacked only when its turn comes. */
export class FactPage implements Iterable<Fact> {
  /** How many facts have been given. */
  count = 0;
  /** By their next trade. */
  private readonly open: OpenBlock[] = [];

  constructor(
    readonly span: Span,
    /** In order, beginning with any blocks that reach into the span from before it. */
    private readonly stored: readonly (Fact | StoredBlock)[],
  ) {}

  /** Once every fact has been given: the blocks that go on behind the span. */
  get openBlocks(): Place[] {
    return this.open.map(({ place }) => place);
  }

  *[Symbol.iterator](): Generator<Fact> {
    for (const item of this.stored) {
      for (let trade; (trade = this.nextTrade(item)); this.count++) yield trade;
      if ('content' in item) {
        const { at, lane, position } = item;
        const trades = unpackBlock(item).filter((trade) => comparePlaces(trade, this.span.after) > 0);
        this.enqueue({ place: { at, lane, position }, trades: trades.reverse() });
      } else {
        this.count++;
        yield item;
      }
    }
    for (let trade; (trade = this.nextTrade(this.span.through)); this.count++) yield trade;
  }

  private nextTrade(through: Place): Fact | undefined {
    const [first, second] = this.open;
    if (!first || !startsBy(first, through)) return undefined;
    const trade = first.trades.pop();
    if (!startsBy(first, second?.trades.at(-1) ?? through)) {
      this.open.shift();
      this.enqueue(first);
    }
    return trade;
  }

  private enqueue(block: OpenBlock): void {
    const next = block.trades.at(-1);
    if (next) this.open.splice(this.open.findLastIndex((other) => startsBy(other, next)) + 1, 0, block);
  }
}

function startsBy({ trades }: OpenBlock, place: Place): boolean {
  const next = trades.at(-1);
  return next !== undefined && comparePlaces(next, place) <= 0;
}
