import type { ExpiryEvent } from '#libs/contracts';
import { compareAccounts, type Day, type Holding, seriesName, type Side } from '#libs/rules';
import { type Draw, sumOf } from './night-check';
import type { InForce } from './in-force';
import { StatedBook } from './stated-book';
import type { Report } from './stream';

/** Holds a subject's results to its stated positions, if it states any. Nights of older releases do not. */
export class BookCheck {
  /** Absent once the subject has completed, too. */
  private book: StatedBook | undefined;

  constructor(
    private readonly inForce: InForce,
    private readonly report: Report,
  ) {
    this.book = inForce.opened.statesPositions && new StatedBook();
  }

  take({ id, type, data }: ExpiryEvent): void {
    if (type === 'positions.stated') {
      const { positions } = data;
      if (
        positions.some((held, index) => index > 0 && compareAccounts(positions[index - 1] ?? held, held) >= 0)
      )
        this.report(id, 'does not have its accounts in order, once each');
      (this.book ??= new StatedBook()).take(data);
    }
    if (type === 'exercise.determined') this.checkSide(id, data, 'long', data.long);
    if (type === 'assignment.determined') this.checkSide(id, data, 'short', data.short);
    if (type === 'expiry.completed') this.book = undefined;
  }

  /** Each result was of a stated position, so equal sums mean that none is left out. */
  close(id: string, date: Day, draws: ReadonlyMap<string, Draw>): void {
    const { book, inForce } = this;
    if (!book) return;
    const isExpiry = date === inForce.expiryDay;
    for (const series of book.series()) {
      const draw = draws.get(seriesName(series));
      const owed = { long: 0, short: 0 };
      for (const [holder, { long, short }] of book.in(series, date)) {
        const hasNotice = () =>
          inForce.settlementsOn(date) && inForce.instructionFor({ ...series, ...holder }, date);
        if (isExpiry || hasNotice()) owed.long += long;
        if (isExpiry || draw?.exercised) owed.short += short;
      }
      if (owed.long !== (draw?.long ?? 0) || owed.short !== sumOf(draw?.shorts ?? []))
        this.report(id, `closes a day that has left out stated positions in the ${seriesName(series)}`);
    }
  }

  private checkSide(id: string, result: Holding & { date: Day }, side: Side, size: number): void {
    const stated = this.book?.of(result, result.date)[side] ?? size;
    if (stated !== size) this.report(id, `has a ${side} of ${size}, where ${stated} was stated`);
  }
}
