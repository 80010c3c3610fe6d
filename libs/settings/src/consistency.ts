import {
  decimal,
  type Future,
  legsOfProduct,
  lookUp,
  type Product,
  Refusal,
  type Rulebook,
  termsOf,
  unitOf,
} from '#libs/rules';

function* legFaults(product: Product, futures: readonly Future[]): Generator<string> {
  const legs = legsOfProduct(product);
  const differ = (of: (future: Future) => string) => new Set(futures.map(of)).size > 1;
  if (new Set(legs.map((leg) => JSON.stringify(leg))).size < legs.length)
    yield 'futures must be two different ones';
  if (differ(({ dollarsPerCent }) => dollarsPerCent)) yield 'futures must have the same dollarsPerCent';
  if (differ((future) => unitOf(future).name)) yield 'futures must have the same unit';
  const isSpread = legs.length > 1;
  if (isSpread && product.cycle !== 'monthly') yield 'cycle must be monthly for a spread';
  if (!isSpread && product.strikesEachSide > 0) yield 'strikesEachSide must be 0 for an option on one future';
  for (const [index, { future, month }] of legs.entries()) {
    const delivers = (number: number) => futures[index]?.months.includes(number);
    const isRelative = month === 'following' || typeof month === 'number';
    if (index === 0 && isRelative) yield 'legs must begin with one that is nearest or new-crop';
    if (isSpread && !isRelative && !product.months.every(delivers))
      yield 'months must all be delivery months of both its futures';
    const wanted = month === 'new-crop' ? (product.newCropMonth ?? 12) : month;
    if (typeof wanted === 'number' && !delivers(wanted))
      yield `${future} does not deliver in month ${wanted}`;
  }
}

function* productFaults(name: string, product: Product, rulebook: Rulebook): Generator<string> {
  const futures = legsOfProduct(product).flatMap(({ future }) => lookUp(rulebook.futures, future) ?? []);
  const [first] = futures;
  if (!first || futures.length < legsOfProduct(product).length) {
    yield `futures must be among ${Object.keys(rulebook.futures).join(', ')}`;
    return;
  }
  const faults = [...new Set(legFaults(product, futures))];
  if (faults.length > 0) return yield* faults;
  for (const step of [product.strikeInterval, product.premiumTick, ...futures.map(({ tick }) => tick)]) {
    if (decimal(step).times(first.dollarsPerCent).decimalPlaces() > 2) {
      yield `prices move by ${step}, which is not a whole number of cents a contract`;
    }
  }
  // A table can be brought into a unit only where the future names one.
  const units = first.unit ? ['cents', 'dollars'] : ['cents'];
  const classes = Object.entries(rulebook.tables.noBustRanges)
    .filter(([, rows]) => rows.every(({ unit, method }) => units.includes(unit) || method === 'none'))
    .map(([reviewClass]) => reviewClass);
  if (!classes.includes(product.reviewClass))
    yield `reviewClass must be one in ${units.join(' or ')}: ${classes.join(', ')}`;
  for (const expiry of Object.keys(product.lastTradingDays)) {
    const terms = termsOf(name, expiry, rulebook);
    if (terms instanceof Refusal) yield `lastTradingDays: ${terms.message}`;
  }
}

/** What is wrong with a rulebook whose every field is right on its own. */
export function inconsistencies(rulebook: Rulebook): string[] {
  const { closed, open } = rulebook.calendar;
  const isEmpty = rulebook.members && Object.keys(rulebook.members).length === 0;
  return [
    ...(isEmpty ? ['members must name someone, or be left out'] : []),
    ...closed.filter((day) => open.includes(day)).map((day) => `calendar has ${day} as both closed and open`),
    ...Object.entries(rulebook.futures)
      .filter(([, { plausible }]) => decimal(plausible.low).gte(plausible.high))
      .map(([name]) => `futures.${name}: plausible.low must be below plausible.high`),
    ...Object.entries(rulebook.tables.noBustRanges)
      .filter(([, rows]) =>
        rows.some(({ method, reasonability }) => method !== 'none' && reasonability === undefined),
      )
      .map(([name]) => `tables.noBustRanges.${name}: reasonability is missing`),
    ...Object.keys(rulebook.tables.cutoffs ?? {})
      .filter((name) => !lookUp(rulebook.products, name))
      .map((name) => `tables.cutoffs.${name}: there is no such product`),
    ...Object.entries(rulebook.products).flatMap(([name, product]) =>
      [...productFaults(name, product, rulebook)].map((fault) => `products.${name}: ${fault}`),
    ),
  ];
}
