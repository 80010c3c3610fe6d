import type { Terms } from '#libs/rules';

const ANSWERS_KEPT = 10_000;

/** Remembers a rule's answer for each price. A million trades share a few hundred, and decimals are slow. */
export function perTerms<Answer>(rule: (price: string, terms: Terms) => Answer): typeof rule {
  const caches = new WeakMap<Terms, Map<string, { answer: Answer }>>();
  return (price, terms) => {
    let cache = caches.get(terms);
    if (!cache || cache.size > ANSWERS_KEPT)
      caches.set(terms, (cache = new Map<string, { answer: Answer }>()));
    let known = cache.get(price);
    if (!known) cache.set(price, (known = { answer: rule(price, terms) }));
    return known.answer;
  };
}
