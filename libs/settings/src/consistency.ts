import { decimal, lookUp, type Product, Refusal, type Rulebook, termsOf } from '#libs/rules';

function* productFaults(name: string, product: Product, rulebook: Rulebook): Generator<string> {
  const futures = product.futures.flatMap((future) => lookUp(rulebook.futures, future) ?? []);
  const [first, second] = futures;
  if (!first || futures.length < product.futures.length) {
    yield `futures must be among ${Object.keys(rulebook.futures).join(', ')}`;
    return;
  }
  if (second && product.futures[0] === product.futures[1]) yield 'futures must be two different ones';
  if (second && second.dollarsPerCent !== first.dollarsPerCent)
    yield 'futures must have the same dollarsPerCent';
  if (second && !product.months.every((month) => futures.every(({ months }) => months.includes(month)))) {
    yield 'months must all be delivery months of both its futures';
  }
  if (second && product.cycle !== 'monthly') yield 'cycle must be monthly for a spread';
  if (product.underlying === 'new-crop' && !futures.every(({ months }) => months.includes(12))) {
    yield 'underlying can be new-crop only where there is a December future';
  }
  for (const step of [product.strikeInterval, product.premiumTick, ...futures.map(({ tick }) => tick)]) {
    if (decimal(step).times(first.dollarsPerCent).decimalPlaces() > 2) {
      yield `prices move by ${step}, which is not a whole number of cents a contract`;
    }
  }
  if (!second && product.strikesEachSide > 0) yield 'strikesEachSide must be 0 for an option on one future';
  const classes = Object.entries(rulebook.tables.noBustRanges)
    .filter(([, rows]) => rows.every(({ unit, method }) => unit === 'cents' || method === 'none'))
    .map(([reviewClass]) => reviewClass);
  if (!classes.includes(product.reviewClass)) yield `reviewClass must be one in cents: ${classes.join(', ')}`;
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
    ...Object.entries(rulebook.products).flatMap(([name, product]) =>
      [...productFaults(name, product, rulebook)].map((fault) => `products.${name}: ${fault}`),
    ),
  ];
}
