import type { ExpiryEvent } from '#libs/contracts';
import { csvTable } from './csv';

/** One line of a member's statement. `amount` is the dollars that it collects. */
export interface StatementLine {
  readonly date: string;
  readonly subject: string;
  readonly member: string;
  readonly account: string;
  readonly kind: 'exercise' | 'assignment' | 'leg' | 'premium';
  readonly right?: string;
  readonly strike?: string;
  /** The position, long or short. */
  readonly position?: number;
  readonly quantity?: number;
  readonly origin?: string;
  readonly side?: string;
  readonly future?: string;
  readonly month?: string;
  readonly price?: string;
  readonly amount?: string;
}

/** Preliminary results are no part of a statement. */
export function statementLine({ type, subject, data }: ExpiryEvent): StatementLine | undefined {
  if (type === 'premium.determined') {
    const { date, member, account, amount } = data;
    return { date, subject, member, account, kind: 'premium', amount };
  }
  if (
    type !== 'futures-leg.created' &&
    type !== 'assignment.determined' &&
    !(type === 'exercise.determined' && data.stage === 'final')
  )
    return undefined;
  const { date, member, account, right, strike } = data;
  const holding = { date, subject, member, account, right, strike };
  if (type === 'exercise.determined')
    return { ...holding, kind: 'exercise', position: data.long, quantity: data.exercised };
  if (type === 'assignment.determined')
    return { ...holding, kind: 'assignment', position: data.short, quantity: data.assigned };
  const { quantity, origin, side, future, month, price, variation } = data;
  return { ...holding, kind: 'leg', quantity, origin, side, future, month, price, amount: variation };
}

// prettier-ignore
const COLUMNS = {
  date: 'text', subject: 'text', member: 'text', account: 'text', kind: 'text', right: 'text', strike: 'figure',
  position: 'figure', quantity: 'figure', origin: 'text', side: 'text', future: 'text', month: 'text',
  price: 'figure', amount: 'figure',
} as const;

export function statementCsv(
  lines: Iterable<Partial<Record<keyof typeof COLUMNS, string | number>>>,
): Generator<string> {
  return csvTable(COLUMNS, lines);
}
