import type { EventData } from '#libs/contracts';
import {
  type Account,
  type Day,
  FLAT,
  netOf,
  type Position,
  seriesName,
  type WrittenSeries,
} from '#libs/rules';
import { type Holding, Holdings } from './holdings';

type Statement = EventData<'positions.stated'>;

/** Nearly every position has one side and no earlier view, and is then only its net. */
type Entry = number | Omit<Statement['positions'][number], keyof Account>;

function seenOn(date: Day, entry: Entry = 0): Position {
  if (typeof entry === 'number') return { long: Math.max(0, entry), short: Math.max(0, -entry) };
  const { long, short } = entry.earlier?.find(({ before }) => before > date) ?? entry;
  return { long, short };
}

/** Later than every day, so that it sees positions as they are now. */
export const NOW: Day = '9999';

/** One subject's positions, as its statements give them. */
export class StatedBook {
  private readonly entries = new Holdings<Entry>();
  /** Longs less shorts, in the series where they differ. */
  private readonly nets = new Map<string, number>();
  /** The series of which a statement is only partly read. */
  private unfinished: string | undefined;

  take({ right, strike, positions, more }: Statement): void {
    const name = seriesName({ right, strike });
    let net = this.nets.get(name) ?? 0;
    for (const { member, account, long, short, earlier } of positions) {
      const holding = { right, strike, member, account };
      net += long - short - netOf(this.of(holding, NOW));
      const entry = earlier || (long > 0 && short > 0) ? { long, short, earlier } : long - short;
      this.entries.set(holding, entry === 0 ? undefined : entry);
    }
    if (net === 0) this.nets.delete(name);
    else this.nets.set(name, net);
    this.unfinished = more && name;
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
  *in(series: WrittenSeries, date: Day, member?: string): Generator<[Account, Position]> {
    for (const [holder, entry] of this.entries.in(series, member)) {
      const held = seenOn(date, entry);
      if (held.long + held.short > 0) yield [holder, held];
    }
  }

  /** Each series' name, with its longs less its shorts. */
  uneven(): [string, number][] {
    return [...this.nets].filter(([name]) => name !== this.unfinished);
  }
}
