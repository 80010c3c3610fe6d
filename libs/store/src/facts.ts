import { z } from 'zod';
import { comparePlaces, type Fact, listings, type Place, referenceOf } from '#libs/lifecycle';
import { type Instant, Refusal, REFUSAL_CODES } from '#libs/rules';
import { BLOCK } from './blocks';
import { cell, copy } from './bulk';
import type { Tx } from './database';
import type { FactRow } from './entities';
import { FactPage } from './fact-page';
import { packInput, unpackInput } from './packing';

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
  'at, lane, position, type, id, content, stamped_at as "stampedAt", refusal, listings';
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
    input: unpackInput(row.id, row.type, row.content),
    refusal: row.refusal ? toRefusal(row.refusal) : undefined,
    listings: row.listings ? listings.parse(row.listings) : undefined,
    stampedAt: row.stampedAt ?? undefined,
  };
}

export function insertFacts(tx: Tx, facts: Iterable<NewFact>): Promise<void> {
  return copy(
    tx,
    'facts (at, lane, position, route, type, id, content, stamped_at, bytes)',
    facts,
    ({ at, lane, position, route, input, stampedAt, bytes }) =>
      `${at}\t${lane}\t${position}\t${cell(route)}\t${input.type}\t${cell(input.id)}\t` +
      `${cell(packInput(input))}\t${cell(stampedAt?.toString())}\t${cell(bytes && `\\x${bytes.toString('hex')}`)}`,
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

/**
 * The first `limit` rows of a span that travel on any of these routes, and the rest of the blocks that are open
 * where it begins. One statement reads both, since the market may turn a block into rows at any moment.
 */
export async function readRouted(
  tx: Tx,
  routes: readonly string[],
  { after, through }: Span,
  openBlocks: readonly Place[],
  limit: number,
): Promise<FactPage> {
  const rows = await tx.query<FactRow[]>(
    `select ${FACT_COLUMNS} from json_to_recordset($9) as open(at bigint, lane integer, position bigint)
       join facts using (at, lane, position) where type = '${BLOCK}'
     union all (
       select routed.* from unnest($7::text[]) as wanted, lateral (
         select ${FACT_COLUMNS} from facts where route = any(array[wanted]) and ${IN_SPAN}
         order by route, at, lane, position limit $8
       ) as routed
       order by at, lane, position limit $8
     )`,
    [...bounds({ after, through }), routes, limit, JSON.stringify(openBlocks)],
  );
  const facts = await withReferents(tx, rows.filter(({ type }) => type !== BLOCK).map(toFact));
  const stored = [...rows.filter(({ type }) => type === BLOCK), ...facts].sort(comparePlaces);
  const lastOfFullPage = stored.filter((item) => comparePlaces(item, after) > 0)[limit - 1];
  return new FactPage({ after, through: lastOfFullPage ?? through }, stored);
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

/** Of a database whose engine has run up to that time. */
export async function countFactsAfter(tx: Tx, time: Instant): Promise<number> {
  const [{ count }] = await tx.query<[{ count: number }]>(
    `select (select coalesce(sum(size), 0) from facts where at > $1) + (
       select count(*) from subjects, jsonb_to_recordset(open_blocks) as open(at bigint, lane integer, position bigint)
         join facts f using (at, lane, position), json_array_elements(content::json -> 2) as trade
       where type = '${BLOCK}' and f.at + (trade ->> 0)::bigint > $1
     ) as count`,
    [time],
  );
  return count;
}
