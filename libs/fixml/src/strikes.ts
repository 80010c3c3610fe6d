import { LIMITS, quote } from '#libs/contracts';
import {
  decimal,
  formatPrice,
  isMultipleOf,
  lookUp,
  parsePrice,
  type Price,
  Refusal,
  type Rulebook,
} from '#libs/rules';

// We could not confirm whether CME's requests give strikes in cents or in dollars, so that is a setting.

const CENTS = { cents: 1, dollars: 100 };
const OTHER = { cents: 'dollars', dollars: 'cents' } as const;

const unitOf = ({ fixml }: Rulebook) => fixml?.strikeUnit ?? 'cents';

/** On the product's grid, and at a price that its future, or the spread of its two, could have. */
function makesSense(strike: Price, name: string, { products, futures }: Rulebook): boolean {
  const product = lookUp(products, name);
  const [first, second] = product?.futures.map((future) => lookUp(futures, future)?.plausible) ?? [];
  if (!product || !first || !isMultipleOf(strike, product.strikeInterval)) return false;
  const [low, high] = [
    decimal(first.low).minus(second?.high ?? 0),
    decimal(first.high).minus(second?.low ?? 0),
  ];
  return strike.gte(low) && strike.lte(high);
}

/** In cents. What is no number, or makes sense in neither unit, is left for the schemas and the engine. */
export function readStrike(written: string, product: string, rulebook: Rulebook): string | Refusal {
  const unit = unitOf(rulebook);
  const given = written.length <= LIMITS.priceLength && parsePrice(written);
  if (!given) return written;
  const [strike, otherwise] = [given.times(CENTS[unit]), given.times(CENTS[OTHER[unit]])];
  if (makesSense(strike, product, rulebook) || !makesSense(otherwise, product, rulebook))
    return unit === 'cents' ? written : formatPrice(strike);
  return new Refusal(
    'implausible-price',
    `StrkPx ${quote(written)} is a strike of ${product} only in ${OTHER[unit]}, but strikes are read in ${unit}; send ${writeStrike(formatPrice(otherwise), rulebook)}, or have fixml.strikeUnit changed`,
  );
}

export function writeStrike(cents: string, rulebook: Rulebook): string {
  return formatPrice(decimal(cents).div(CENTS[unitOf(rulebook)]));
}
