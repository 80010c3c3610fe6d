import { isObject } from '#libs/contracts';
import { FIRST_SYMBOLS } from '#libs/legacy';
import { CBOT, legsOfProduct, lookUp, parsePrice, priceLimitsIn, type Rulebook, unitOf } from '#libs/rules';

// A row that has all that a new one needs is the house's own, and takes nothing from a built-in row of that symbol. It
// may well have been written before that row was built in.

type Section = keyof typeof FIRST_SYMBOLS;
type Rows = Record<string, Record<string, unknown>>;

const NEEDED: Record<Section, string[]> = {
  futures: ['months', 'tick', 'dollarsPerCent', 'plausible'],
  products: ['name', 'futures', 'strikeInterval'],
};

export function ownRows(settings: unknown, section: Section): Rows {
  const given = isObject(settings) && isObject(settings[section]) ? settings[section] : {};
  const own = Object.entries(given).flatMap(([symbol, row]) =>
    isObject(row) &&
    !FIRST_SYMBOLS[section].includes(symbol) &&
    NEEDED[section].every((field) => field in row)
      ? [[symbol, row] as const]
      : [],
  );
  return Object.fromEntries(own);
}

const priceIn = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? parsePrice(String(value)) : undefined;

/** Whether the built-in options on that future would mean the same on the house's own. */
function isAsBuiltIn(symbol: string, own: Rows[string]): boolean {
  const builtIn = lookUp(CBOT.futures, symbol);
  return (
    builtIn !== undefined &&
    (own.unit ?? unitOf({}).name) === unitOf(builtIn).name &&
    priceIn(own.dollarsPerCent)?.eq(builtIn.dollarsPerCent) === true &&
    JSON.stringify(own.months) === JSON.stringify(builtIn.months)
  );
}

const without = <Row>(rows: Readonly<Record<string, Row>>, isGone: (symbol: string, row: Row) => boolean) =>
  Object.fromEntries(Object.entries(rows).filter(([symbol, row]) => !isGone(symbol, row)));

/** The built-in rulebook, less whatever would change the meaning of the house's own rows. */
export function builtInBeside(settings: unknown): Rulebook {
  const [futures, products] = [ownRows(settings, 'futures'), ownRows(settings, 'products')];
  const isUnlike = (symbol: string) => {
    const own = lookUp(futures, symbol);
    return own !== undefined && !isAsBuiltIn(symbol, own);
  };
  const priceLimits = Object.entries(CBOT.tables.priceLimits).map(([symbol, rows]) => {
    // A future that names no unit is in cents if its tick is a hundred times the one that the table gives in dollars.
    const own = lookUp(futures, symbol);
    const isInCents = (tick: string) => own?.unit === undefined && priceIn(own?.tick)?.div(100).eq(tick);
    return [symbol, rows.map((row) => (isInCents(row.tick) ? priceLimitsIn(row, 'cents') : row))] as const;
  });
  return {
    ...CBOT,
    futures: without(CBOT.futures, (symbol) => Object.hasOwn(futures, symbol)),
    products: without(
      CBOT.products,
      (symbol, row) =>
        Object.hasOwn(products, symbol) || legsOfProduct(row).some(({ future }) => isUnlike(future)),
    ),
    tables: {
      ...CBOT.tables,
      positionLimits: without(CBOT.tables.positionLimits, (symbol) => Object.hasOwn(futures, symbol)),
      priceLimits: Object.fromEntries(priceLimits),
    },
  };
}

/** A code in two rows is the earlier row's, so the house's own rows come before those that were built in later. */
export function withOwnFirst(rulebook: Rulebook, settings: unknown): Rulebook {
  function ordered<Row>(section: Section, rows: Readonly<Record<string, Row>>) {
    const own = ownRows(settings, section);
    const rank = (symbol: string) =>
      FIRST_SYMBOLS[section].includes(symbol) ? 0 : Object.hasOwn(own, symbol) ? 1 : 2;
    return Object.fromEntries(Object.entries(rows).sort(([a], [b]) => rank(a) - rank(b)));
  }
  return {
    ...rulebook,
    futures: ordered('futures', rulebook.futures),
    products: ordered('products', rulebook.products),
  };
}
