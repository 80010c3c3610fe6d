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
import { futuresOf, unitsPerDollar } from './units';

// We could not confirm whether CME's requests give strikes in cents or in dollars, so that is a setting. A product that
// is quoted in dollars has them in dollars either way.

const OTHER = { cents: 'dollars', dollars: 'cents' } as const;
type StrikeUnit = keyof typeof OTHER;

const strikeUnitOf = ({ fixml }: Rulebook) => fixml?.strikeUnit ?? 'cents';

function scaleOf(unit: StrikeUnit, product: string, rulebook: Rulebook): number {
  return unit === 'cents' ? 1 : unitsPerDollar(futuresOf(product, rulebook)[0]);
}

/** On the product's grid, and at a price that its future, or the spread of its two, could have. */
function makesSense(strike: Price, name: string, rulebook: Rulebook): boolean {
  const product = lookUp(rulebook.products, name);
  const [first, second] = futuresOf(name, rulebook).map(({ plausible }) => plausible);
  if (!product || !first || !isMultipleOf(strike, product.strikeInterval)) return false;
  const [low, high] = [
    decimal(first.low).minus(second?.high ?? 0),
    decimal(first.high).minus(second?.low ?? 0),
  ];
  return strike.gte(low) && strike.lte(high);
}

/** In the product's unit. What is no number, or makes sense in neither unit, is left for the schemas and the engine. */
export function readStrike(written: string, product: string, rulebook: Rulebook): string | Refusal {
  const unit = strikeUnitOf(rulebook);
  const given = written.length <= LIMITS.priceLength && parsePrice(written);
  if (!given) return written;
  const strike = given.times(scaleOf(unit, product, rulebook));
  const otherwise = given.times(scaleOf(OTHER[unit], product, rulebook));
  if (makesSense(strike, product, rulebook) || !makesSense(otherwise, product, rulebook))
    return unit === 'cents' ? written : formatPrice(strike);
  return new Refusal(
    'implausible-price',
    `StrkPx ${quote(written)} is a strike of ${product} only in ${OTHER[unit]}, but strikes are read in ${unit}; send ${writeStrike(formatPrice(otherwise), product, rulebook)}, or have fixml.strikeUnit changed`,
  );
}

export function writeStrike(strike: string, product: string, rulebook: Rulebook): string {
  return formatPrice(decimal(strike).div(scaleOf(strikeUnitOf(rulebook), product, rulebook)));
}
