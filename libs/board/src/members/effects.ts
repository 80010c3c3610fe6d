import type { DataOf } from '#libs/contracts';
import { formatCents } from '#libs/figures';
import { type Holding, NOW } from '#libs/proof';
import { type Day, dayOf, type Instant, type Notices } from '#libs/rules';
import type { SubjectBoard } from '../subject-board';
import { Valuation } from '../valuation';
import type { Effect } from './views';

// What a request would do at the latest prices, if the engine took it.

type Figures = Omit<Effect, 'givesUp'> & { givesUp: bigint };

function figuresOf(
  subject: SubjectBoard,
  holding: Holding,
  date: Day,
  instead: Notices,
): Figures | undefined {
  const { standing, quotes, book, opened } = subject;
  const prices = quotes.latest(date)?.prices;
  if (!book || !prices) return undefined;
  const worth = new Valuation(holding, prices, opened);
  const { long } = book.of(holding, date);
  const before = standing.decide(holding, long, worth.by, date).exercised;
  const { exercised: after, basis } = standing.decide(holding, long, worth.by, date, instead);
  // A threshold is not to blame for what an instruction gives up.
  const isItsDoing = !instead.threshold || basis === 'threshold';
  const contrary = isItsDoing ? worth.contrary(long, after, date === standing.expiryDay) : 0;
  return { long, before, after, givesUp: worth.givenUp(contrary) };
}

export function effectOfInstruction(
  subject: SubjectBoard,
  request: DataOf<'instruction.submitted'>,
  basis: 'instruction' | 'correction',
  now: Instant,
): { effect?: Effect; warnings: string[] } {
  const { opened, standing, book } = subject;
  const { action, quantity } = request;
  const isEarly = opened.style === 'american' && dayOf(now) < standing.expiryDay;
  const date = isEarly ? dayOf(now) : standing.expiryDay;
  const instruction =
    quantity === 0 && basis === 'instruction' ? undefined : { ...request, input: '', basis };
  const figures = figuresOf(subject, request, date, { instruction });
  const warnings = Object.entries({
    'exceeds-position': book && quantity > book.of(request, NOW).long,
    'rest-is-automatic': figures && action === 'exercise' && quantity > 0 && figures.after > quantity,
    'early-exercise': isEarly && action === 'exercise' && quantity > 0,
  }).flatMap(([warning, applies]) => (applies ? warning : []));
  return { effect: figures && { ...figures, givesUp: formatCents(figures.givesUp) }, warnings };
}

/** Over the account's long positions in those of the product's subjects that can still take it. */
export function effectOfThreshold(
  subjects: readonly SubjectBoard[],
  { member, account, minimum }: DataOf<'threshold.set'>,
): Effect | undefined {
  const sum = { long: 0, before: 0, after: 0, givesUp: 0n };
  for (const subject of subjects) {
    const { book, days, standing } = subject;
    if (!book || days.on(standing.expiryDay)?.phase !== 'open') continue;
    for (const holding of book.series().map((series) => ({ ...series, member, account }))) {
      if (book.of(holding, NOW).long === 0) continue;
      const figures = figuresOf(subject, holding, standing.expiryDay, { threshold: { input: '', minimum } });
      if (!figures) return undefined;
      for (const field of ['long', 'before', 'after'] as const) sum[field] += figures[field];
      sum.givesUp += figures.givesUp;
    }
  }
  return { ...sum, givesUp: formatCents(sum.givesUp) };
}
