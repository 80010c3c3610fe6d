import { readFileSync } from 'node:fs';
import { describeIssues, isObject, readJson, schemas } from '#libs/contracts';
import { messageOf, UsageError } from '#libs/errors';
import { CBOT, compareText, lookUp, PRODUCT_DEFAULTS, type Rulebook } from '#libs/rules';
import { inconsistencies } from './consistency';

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

/** The built-in rulebook with these settings laid over it, checked as a whole. */
export function rulebookFrom(settings: unknown, where = 'configuration'): Rulebook {
  const whole = fields((name) => lookUp(SECTIONS, name))(CBOT, settings);
  const parsed = schemas.rulebook.safeParse(whole);
  if (!parsed.success) throw new UsageError(`${where}: ${describeIssues(parsed.error, whole)}`);
  const faults = inconsistencies(parsed.data);
  if (faults.length > 0) throw new UsageError(`${where}: ${faults.join('; ')}`);
  return parsed.data;
}

/** Reads the JSON file given by `--config` or `EXPIRY_CONFIG`, if there is one. */
export function loadRulebook(file: string | undefined): Rulebook {
  if (file === undefined) return rulebookFrom({});
  let settings: unknown;
  try {
    settings = readJson(new TextDecoder().decode(readFileSync(file)));
  } catch (error) {
    throw new UsageError(`${file}: cannot be read as JSON configuration: ${messageOf(error)}`);
  }
  return rulebookFrom(settings, file);
}
