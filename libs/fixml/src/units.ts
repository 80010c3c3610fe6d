import { type Future, legsOfProduct, lookUp, type Rulebook, unitOf } from '#libs/rules';

/** Those of a product's legs, in order. They all have one unit. */
export function futuresOf(product: string, { products, futures }: Rulebook): Future[] {
  const row = lookUp(products, product);
  return row ? legsOfProduct(row).flatMap(({ future }) => lookUp(futures, future) ?? []) : [];
}

/** What a price in dollars is multiplied by, to be in that future's unit. */
export function unitsPerDollar(future: Future | undefined): number {
  return future && unitOf(future).money === 'dollars' ? 1 : 100;
}
