import type { ResultLine, ResultsPage } from './views';

// The page runs this too, on a report, so it imports nothing but types.

export const PAGE_SIZE = 15;

/** Each word must be a line's member, kind, right, strike, side or future, or part of its account. */
export function search(lines: readonly ResultLine[], query: string): readonly ResultLine[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (line: ResultLine, word: string) =>
    line.kind === word ||
    line.strike === word ||
    line.right === word ||
    line.side === word ||
    line.member.toLowerCase() === word ||
    line.future?.toLowerCase() === word ||
    line.account.toLowerCase().includes(word) ||
    (line.member.includes(' ') && line.member.toLowerCase().includes(word));
  return words.length === 0 ? lines : lines.filter((line) => words.every((word) => matches(line, word)));
}

function sumOf(lines: readonly ResultLine[], wanted: ResultLine['kind']): string {
  let cents = 0n;
  for (const { kind, amount = '0' } of lines) if (kind === wanted) cents += BigInt(amount.replace('.', ''));
  const digits = String(cents < 0n ? -cents : cents).padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

export function pageOf(lines: readonly ResultLine[], query: string, offset: number): ResultsPage {
  const found = search(lines, query);
  return {
    total: found.length,
    variation: sumOf(found, 'leg'),
    premium: sumOf(found, 'premium'),
    lines: found.slice(offset, offset + PAGE_SIZE),
  };
}
