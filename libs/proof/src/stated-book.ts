import type { EventData } from '#libs/contracts';
import {
  type Account,
  type Day,
  FLAT,
  type Holding,
  Holdings,
  type Position,
  type WrittenSeries,
} from '#libs/rules';

type Statement = EventData<'positions.stated'>;

/** Nearly every position has one side and no earlier view, and is then only its net. */
type Entry = number | Omit<Statement['positions'][number], keyof Account>;

function seenOn(date: Day, entry: Entry = 0): Position {
  if (typeof entry === 'number') return { long: Math.max(0, entry), short: Math.max(0, -entry) };
  const { long, short } = entry.earlier?.find(({ before }) => before > date) ?? entry;
  return { long, short };
}

/** One subject's positions, as its statements give them. */
export class StatedBook {
  private readonly entries = new Holdings<Entry>();

  take({ right, strike, positions }: Statement): void {
    for (const { member, account, long, short, earlier } of positions) {
      const entry = earlier || (long > 0 && short > 0) ? { long, short, earlier } : long - short;
      this.entries.set({ right, strike, member, account }, entry === 0 ? undefined : entry);
    }
  }

  /** As the night of that day sees it. */
  of(holding: Holding, date: Day): Position {
    const entry = this.entries.get(holding);
    return entry === undefined ? FLAT : seenOn(date, entry);
  }

  series(): WrittenSeries[] {
    return this.entries.series();
  }

  /** Those that are open on that day, in no order. */
  *in(series: WrittenSeries, date: Day): Generator<[Account, Position]> {
    for (const [holder, entry] of this.entries.in(series)) {
      const held = seenOn(date, entry);
      if (held.long + held.short > 0) yield [holder, held];
    }
  }
}
