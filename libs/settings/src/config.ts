import { readFileSync } from 'node:fs';
import { describeIssues, isObject, readJson, schemas } from '#libs/contracts';
import { messageOf, UsageError } from '#libs/errors';
import { compareText, lookUp, PRODUCT_DEFAULTS, type Rulebook, withLegs } from '#libs/rules';
import { inconsistencies } from './consistency';
import { builtInBeside, ownRows, withOwnFirst } from './own-symbols';

type Overlay = (builtIn: unknown, given: unknown) => unknown;

// Whatever has the wrong shape passes through these untouched, for the schema to describe.

/** Keeps the built-in fields that are not given, and lays each given one over its own. */
function fields(overlayOf: (name: string) => Overlay | undefined, defaults: object = {}): Overlay {
  return (builtIn, given) => {
    if (!isObject(given)) return given;
    const base: Record<string, unknown> = { ...(isObject(builtIn) ? builtIn : defaults) };
    const laid = Object.entries(given).map(([name, value]): [string, unknown] => {
      const overlay = overlayOf(name);
      return [name, overlay ? overlay(lookUp(base, name), value) : value];
    });
    return { ...base, ...Object.fromEntries(laid) };
  };
}

const flat = (defaults?: object) => fields(() => undefined, defaults);
const each = (overlay: Overlay) => fields(() => overlay);

/** Adds dated rows. Each takes what it leaves out from the row in force on its day; `null` clears a field. */
const datedRows: Overlay = (builtIn, given) => {
  if (!Array.isArray(given) || !given.every(isObject)) return given;
  const byDate = (a: Record<string, unknown>, b: Record<string, unknown>) =>
    compareText(String(a.from), String(b.from));
  let rows = Array.isArray(builtIn) ? builtIn.filter(isObject) : [];
  for (const row of given.toSorted(byDate)) {
    const merged = { ...rows.findLast((other) => byDate(other, row) <= 0), from: undefined, ...row };
    const added = Object.fromEntries(Object.entries<unknown>(merged).filter(([, value]) => value !== null));
    rows = [...rows.filter((other) => byDate(other, row) !== 0), added].sort(byDate);
  }
  return rows;
};

const SECTIONS: Record<string, Overlay> = {
  futures: each(flat()),
  products: each(flat(PRODUCT_DEFAULTS)),
  calendar: flat(),
  controls: flat(),
  fixml: flat(),
  tables: each(each(datedRows)),
};

function mapRows(
  settings: unknown,
  section: string,
  change: (row: Record<string, unknown>) => object,
): unknown {
  const rows = isObject(settings) && settings[section];
  if (!isObject(rows)) return settings;
  const changed = Object.entries(rows).map(
    ([symbol, row]) => [symbol, isObject(row) ? change(row) : row] as const,
  );
  return { ...(settings as object), [section]: Object.fromEntries(changed) };
}

/** Legs can be given whole or as `futures`, and `dollarsPerUnit` is a truer name for `dollarsPerCent`. */
function inOneForm(settings: unknown): unknown {
  const priced = mapRows(settings, 'futures', ({ dollarsPerUnit, ...row }) =>
    dollarsPerUnit === undefined ? row : { ...row, dollarsPerCent: dollarsPerUnit },
  );
  return mapRows(priced, 'products', (row) => {
    const legs = schemas.legs.safeParse(row.legs).data;
    if (legs) return { ...row, ...withLegs(...legs) };
    return 'futures' in row || 'underlying' in row ? { legs: undefined, ...row } : row;
  });
}

/** What is allowed, but nearly always a slip. */
function warningsOf(settings: unknown): string[] {
  return Object.entries(ownRows(inOneForm(settings), 'products'))
    .filter(([, { futures, style }]) => Array.isArray(futures) && futures.length === 1 && style === undefined)
    .map(
      ([symbol]) =>
        `products.${symbol} is an option on one future and has no style, so it is European and cannot be exercised early; set "style" to say which is meant`,
    );
}

/** The built-in rulebook with these settings laid over it, checked as a whole. */
export function rulebookFrom(given: unknown, where = 'configuration'): Rulebook {
  const settings = inOneForm(given);
  const whole = fields((name) => lookUp(SECTIONS, name))(builtInBeside(settings), settings);
  const parsed = schemas.rulebook.safeParse(whole);
  if (!parsed.success) throw new UsageError(`${where}: ${describeIssues(parsed.error, whole)}`);
  const faults = inconsistencies(parsed.data);
  if (faults.length > 0) throw new UsageError(`${where}: ${faults.join('; ')}`);
  return withOwnFirst(parsed.data, settings);
}

/** Reads the JSON file given by `--config` or `EXPIRY_CONFIG`, if there is one. */
export function loadRulebook(file: string | undefined, warn: (warning: string) => void): Rulebook {
  if (file === undefined) return rulebookFrom({});
  let settings: unknown;
  try {
    settings = readJson(new TextDecoder().decode(readFileSync(file)));
  } catch (error) {
    throw new UsageError(`${file}: cannot be read as JSON configuration: ${messageOf(error)}`);
  }
  const rulebook = rulebookFrom(settings, file);
  for (const warning of warningsOf(settings)) warn(`${file}: ${warning}`);
  return rulebook;
}
