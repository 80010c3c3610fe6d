import type { Input } from '#libs/contracts';
import type { FuturesContract, Terms } from '#libs/rules';
import { subjectOf } from '#libs/rules';

// A route names those whom a fact concerns. A subject's own route is its name.

export const EVERY_SUBJECT = 'market';

export function productRoute(product: string): string {
  return `product:${product}`;
}

export function futuresRoute({ future, month }: FuturesContract): string {
  return `future:${future}/${month}`;
}

export function routesOf(terms: Terms): string[] {
  return [
    subjectOf(terms),
    productRoute(terms.product),
    ...terms.underlying.map(futuresRoute),
    EVERY_SUBJECT,
  ];
}

/** The product and expiry of an input that concerns that subject alone. */
export function addresseeOf({ data }: Input): Pick<Terms, 'product' | 'expiry'> | undefined {
  return 'right' in data ? data : undefined;
}

/** Whether an input goes to many subjects, so that one subject's refusal says nothing of the others. */
export function isShared({ type }: Input): boolean {
  return type === 'schedule.changed' || type === 'market.closed';
}
