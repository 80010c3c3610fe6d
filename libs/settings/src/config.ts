import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { describeIssues, values } from '#libs/contracts';
import { CBOT, lookUp, PRODUCT_DEFAULTS, type Rulebook } from '#libs/rules';
import { inconsistencies } from './consistency';
import { messageOf, UsageError } from './usage-error';

const symbol = z.string().regex(/^[A-Z][A-Z0-9-]{0,15}$/, 'must be up to 16 capitals, digits and hyphens');
const A_MONTH = 'must be a month from 1 to 12';
const months = z.array(z.int().min(1, A_MONTH).max(12, A_MONTH)).min(1, 'must name a month');

const future = z.strictObject({ months, tick: values.positivePrice, dollarsPerCent: values.positivePrice });

const product = z.strictObject({
  name: values.text,
  chapter: values.text,
  style: z.enum(['european', 'american']),
  futures: z.array(symbol).min(1, 'must name one future or two').max(2, 'must name one future or two'),
  cycle: z.enum(['monthly', 'weekdays', 'fridays']),
  months,
  underlying: z.enum(['nearest', 'new-crop']),
  from: values.month.optional(),
  to: values.month.optional(),
  strikeInterval: values.positivePrice,
  premiumTick: values.positivePrice,
  cutoff: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time of day such as "18:00"'),
  windowMinutes: z.int().min(0, 'must not be negative').max(1440, 'must be at most 1440'),
  legPricing: z.enum(['strike-apart', 'as-filed']),
  lastTradingDays: z.record(z.string(), values.day),
});

/** A table whose rows are laid over the built-in row of the same name, or over the defaults if it is new. */
function rowsOver<Row>(builtIn: Readonly<Record<string, Row>>, defaults: object, row: z.ZodType<Row>) {
  return z
    .record(symbol, z.record(z.string(), z.unknown()))
    .transform((given): unknown =>
      Object.fromEntries(
        Object.entries(given).map(([name, fields]) => [
          name,
          { ...(lookUp(builtIn, name) ?? defaults), ...fields },
        ]),
      ),
    )
    .pipe(z.record(symbol, row))
    .transform((given) => ({ ...builtIn, ...given }))
    .prefault({});
}

const days = z.array(values.day).default([]);

const config: z.ZodType<Rulebook> = z.strictObject({
  futures: rowsOver(CBOT.futures, {}, future),
  products: rowsOver(CBOT.products, PRODUCT_DEFAULTS, product),
  calendar: z.strictObject({ closed: days, open: days }).prefault({}),
  designees: z
    .array(values.text)
    .min(1, 'must name someone')
    .prefault([...CBOT.designees]),
});

/** The built-in rulebook with these settings laid over it, checked as a whole. */
export function rulebookFrom(settings: unknown, where = 'configuration'): Rulebook {
  const parsed = config.safeParse(settings);
  if (!parsed.success) throw new UsageError(`${where}: ${describeIssues(parsed.error, settings)}`);
  const faults = inconsistencies(parsed.data);
  if (faults.length > 0) throw new UsageError(`${where}: ${faults.join('; ')}`);
  return parsed.data;
}

/** Reads the JSON file given by `--config` or `EXPIRY_CONFIG`, if there is one. */
export function loadRulebook(file: string | undefined): Rulebook {
  if (file === undefined) return rulebookFrom({});
  let settings: unknown;
  try {
    settings = JSON.parse(new TextDecoder().decode(readFileSync(file)));
  } catch (error) {
    throw new UsageError(`${file}: cannot be read as JSON configuration: ${messageOf(error)}`);
  }
  return rulebookFrom(settings, file);
}
