import { centsOf, formatCents } from '#libs/figures';
import type { ResultLine, ResultsPage } from './views';

// The page runs this too, on a report, so it imports nothing that needs Node.

export const PAGE_SIZE = 15;

function matches(line: ResultLine, word: string): boolean {
  const member = line.member.toLowerCase();
  return (
    line.kind === word ||
    line.strike === word ||
    line.right === word ||
    line.side === word ||
    line.future?.toLowerCase() === word ||
    member === word ||
    (member.includes(' ') && member.includes(word)) ||
    line.account.toLowerCase().includes(word)
  );
}

/** Each word must be a line's member, kind, right, strike, side or future, or part of its account. */
export function* search(lines: Iterable<ResultLine>, query: string): Generator<ResultLine> {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  for (const line of lines) if (words.every((word) => matches(line, word))) yield line;
}

export function pageOf(
  all: Iterable<ResultLine>,
  query: string,
  offset: number,
  size = PAGE_SIZE,
): ResultsPage {
  const lines: ResultLine[] = [];
  const cents = { variation: 0n, premium: 0n };
  let total = 0;
  for (const line of search(all, query)) {
    if (total++ >= offset && lines.length < size) lines.push(line);
    if (line.amount === undefined || line.amount === '0.00') continue;
    cents[line.kind === 'leg' ? 'variation' : 'premium'] += centsOf(line.amount);
  }
  return { total, variation: formatCents(cents.variation), premium: formatCents(cents.premium), lines };
}
