import { z } from 'zod';
import {
  comparePlaces,
  endOf,
  type Fact,
  type Listing,
  listings,
  type Place,
  referenceOf,
} from '#libs/lifecycle';
import { type Instant, Refusal, REFUSAL_CODES } from '#libs/rules';
import { cell, copy, inBulk } from './bulk';
import type { Tx } from './database';
import type { FactRow } from './entities';
import { packData, unpackInput } from './fact-data';

export interface NewFact extends Fact {
  readonly route: string | undefined;
  readonly bytes?: Buffer | undefined;
}

/** The facts behind `after`, up to and including `through`. */
export interface Span {
  readonly after: Place;
  readonly through: Place;
}

export const FACT_COLUMNS =
  'at, lane, position, type, id, data, stamped_at as "stampedAt", refusal, listings';
export const IN_SPAN = '(at, lane, position) > ($1, $2, $3) and (at, lane, position) <= ($4, $5, $6)';

export function bounds({ after, through }: Span): number[] {
  return [after.at, after.lane, after.position, through.at, through.lane, through.position];
}

const storedRefusal = z.object({ code: z.enum(REFUSAL_CODES), message: z.string() });

export function toRefusal(stored: unknown): Refusal {
  const { code, message } = storedRefusal.parse(stored);
  return new Refusal(code, message);
}

export function toFact(row: FactRow): Fact {
  return {
    at: row.at,
    lane: row.lane,
    position: row.position,
    input: unpackInput(row.id, row.type, row.data),
    refusal: row.refusal ? toRefusal(row.refusal) : undefined,
    listings: row.listings ? listings.parse(row.listings) : undefined,
    stampedAt: row.stampedAt ?? undefined,
  };
}

export function insertFacts(tx: Tx, facts: Iterable<NewFact>): Promise<void> {
  return copy(
    tx,
    'facts (at, lane, position, route, type, id, data, stamped_at, bytes)',
    facts,
    ({ at, lane, position, route, input, stampedAt, bytes }) =>
      `${at}\t${lane}\t${position}\t${cell(route)}\t${input.type}\t${cell(input.id)}\t` +
      `${cell(packData(input))}\t${cell(stampedAt?.toString())}\t${cell(bytes && `\\x${bytes.toString('hex')}`)}`,
  );
}

/**
 * Facts and events arrive by the million between two runs of ANALYZE, so the planner's estimates are no guide.
 * Every query on them is written for one index; this keeps the planner on it.
 */
export async function followIndexes(tx: Tx): Promise<void> {
  await tx.query(`
    set local enable_seqscan = off; set local enable_bitmapscan = off; set local enable_sort = off;
    set local enable_hashjoin = off; set local enable_mergejoin = off`);
}

/** The next span to sequence: at most `limit` facts, and none beyond the watermark. */
export async function nextSpan(tx: Tx, after: Place, watermark: Instant, limit: number): Promise<Span> {
  const all = { after, through: endOf(watermark) };
  const [last] = await tx.query<Place[]>(
    `select at, lane, position from facts where ${IN_SPAN} order by at, lane, position offset $7 limit 1`,
    [...bounds(all), limit - 1],
  );
  return last ? { after, through: last } : all;
}

/** The first facts of a span that travel on any of these routes, in order. */
export async function readRouted(
  tx: Tx,
  routes: readonly string[],
  span: Span,
  limit: number,
): Promise<Fact[]> {
  const rows = await tx.query<FactRow[]>(
    `select routed.* from unnest($7::text[]) as wanted, lateral (
       select ${FACT_COLUMNS} from facts where route = any(array[wanted]) and ${IN_SPAN}
       order by route, at, lane, position limit $8
     ) as routed
     order by at, lane, position limit $8`,
    [...bounds(span), routes, limit],
  );
  return withReferents(tx, rows.map(toFact));
}

/** Gives each fact that names a trade or correction the first input with that id, if it came earlier. */
export async function withReferents<F extends Fact>(tx: Tx, facts: F[]): Promise<F[]> {
  const references = facts.flatMap(({ input }) => referenceOf(input) ?? []);
  if (references.length === 0) return facts;
  const rows = await tx.query<FactRow[]>(
    `select first.* from (select distinct * from json_to_recordset($1) as r(type text, id text)) as wanted, lateral (
       select ${FACT_COLUMNS} from facts where id = wanted.id and type = wanted.type
       order by at + 0, lane, position limit 1
     ) as first`,
    [JSON.stringify(references)],
  );
  const firsts = new Map(rows.map((row) => [`${row.type} ${row.id}`, toFact(row)]));
  return facts.map((fact) => {
    const reference = referenceOf(fact.input);
    const first = reference && firsts.get(`${reference.type} ${reference.id}`);
    return first && comparePlaces(first, fact) < 0 ? { ...fact, referent: first } : fact;
  });
}

export interface Verdict extends Place {
  readonly route?: string | undefined;
  readonly refusal?: Refusal | undefined;
  readonly listings?: Listing[] | undefined;
}

function updateFacts(tx: Tx, assignments: string, verdicts: readonly Verdict[]): Promise<void> {
  return inBulk(
    tx,
    `update facts f set ${assignments}
     from json_to_recordset($1) as v(at bigint, lane integer, position bigint, route text, refusal jsonb, listings jsonb)
     where (f.at, f.lane, f.position) = (v.at, v.lane, v.position)`,
    verdicts.map(({ at, lane, position, route, refusal, listings }) => ({
      at,
      lane,
      position,
      route,
      refusal,
      listings,
    })),
  );
}

export function saveRoutings(tx: Tx, verdicts: readonly Verdict[]): Promise<void> {
  return updateFacts(
    tx,
    'route = v.route, refusal = v.refusal, listings = v.listings, bytes = null',
    verdicts,
  );
}

export function saveRefusals(tx: Tx, verdicts: readonly Verdict[]): Promise<void> {
  return updateFacts(tx, 'refusal = v.refusal', verdicts);
}

export async function countFactsAfter(tx: Tx, time: Instant): Promise<number> {
  const [{ count }] = await tx.query<[{ count: number }]>('select count(*) from facts where at > $1', [time]);
  return count;
}
