import { BEGINNING, endOf, type Fact, type Listing, type Place } from '#libs/lifecycle';
import type { Instant, Refusal } from '#libs/rules';
import { BLOCK } from './blocks';
import { inBulk } from './bulk';
import type { Tx } from './database';
import type { FactRow } from './entities';
import { bounds, FACT_COLUMNS, IN_SPAN, insertFacts, type Span, toFact, withReferents } from './facts';
import { type StoredBlock, unpackBlock } from './packing';

const BLOCKS_AT_ONCE = 100;

/** The next span to sequence: it ends with the row that makes `limit` facts, or at the watermark. */
export async function nextSpan(tx: Tx, after: Place, watermark: Instant, limit: number): Promise<Span> {
  const all = { after, through: endOf(watermark) };
  const [last] = await tx.query<Place[]>(
    `select at, lane, position from (
       select at, lane, position, sum(size) over (order by at, lane, position rows unbounded preceding) as facts
       from facts where ${IN_SPAN}
     ) as running where facts >= $7 order by at, lane, position limit 1`,
    [...bounds(all), limit],
  );
  return last ? { after, through: last } : all;
}

/**
 * Turns into rows the blocks whose trades the market has to see: those of a subject that is not yet open, and
 * those that hold a trade whose id a row of the span repeats or names.
 */
export async function dissolveBlocks(tx: Tx, span: Span): Promise<void> {
  const places = await tx.query<Place[]>(
    `select at, lane, position from facts
     where ${IN_SPAN} and type = '${BLOCK}' and route not in (select name from subjects)
     union
     select at, lane, position from (
       select case type when 'trade.executed' then id else content::json ->> 'trade' end as id
       from facts where ${IN_SPAN} and type like 'trade.%'
     ) as named join trade_ids using (id) where at is not null`,
    bounds(span),
  );
  for (let start = 0; start < places.length; start += BLOCKS_AT_ONCE) {
    const [blocks] = await tx.query<[(StoredBlock & { route: string })[]]>(
      `delete from facts f using json_to_recordset($1) as b(at bigint, lane integer, position bigint)
       where (f.at, f.lane, f.position) = (b.at, b.lane, b.position) and type = '${BLOCK}'
       returning f.at, f.lane, f.position, route, content`,
      [JSON.stringify(places.slice(start, start + BLOCKS_AT_ONCE))],
    );
    await insertFacts(
      tx,
      blocks.flatMap((block) => unpackBlock(block).map((trade) => ({ ...trade, route: block.route }))),
    );
  }
}

/**
 * An id is unique within its type. A fact whose content has come before is deleted, since it changes
 * nothing; one with new content under an old id is refused. "Before" is by place, not by arrival.
 */
export async function resolveRepeats(tx: Tx, span: Span): Promise<void> {
  await tx.query(
    `with shared as materialized (
       select distinct type, id from facts f
       where ${IN_SPAN} and type <> '${BLOCK}' and (select true from facts o where o.id = f.id and o.ctid <> f.ctid limit 1)
     ), later as materialized (
       select twin.* from shared, lateral (
         select at, lane, position,
           row_number() over (order by at + 0, lane, position) as nth,
           row_number() over (partition by content order by at + 0, lane, position) as nth_copy
         from facts where id = shared.id and type = shared.type
       ) as twin
       where nth > 1 and ${IN_SPAN}
     ), repeated as (
       delete from facts f using later l
       where (f.at, f.lane, f.position) = (l.at, l.lane, l.position) and l.nth_copy > 1
     )
     update facts f set refusal = jsonb_build_object('code', 'id-reused', 'message',
       format('%s "%s" has come before with other content, and the first stands; use a new id', f.type, f.id))
     from later l where (f.at, f.lane, f.position) = (l.at, l.lane, l.position) and l.nth_copy = 1`,
    bounds(span),
  );
}

export interface UnroutedFact extends Fact {
  readonly route: string | null;
  readonly bytes: Buffer | null;
}

/** The facts of a span that are not simply addressed to a subject that is already open. */
export async function readUnrouted(tx: Tx, span: Span): Promise<UnroutedFact[]> {
  const rows = await tx.query<FactRow[]>(
    `select ${FACT_COLUMNS}, route, bytes from facts
     where ${IN_SPAN} and (route is null or route not in (select name from subjects))
     order by at, lane, position`,
    bounds(span),
  );
  return withReferents(
    tx,
    rows.map((row) => ({ ...toFact(row), route: row.route, bytes: row.bytes })),
  );
}

export interface Verdict extends Place {
  readonly route: string | undefined;
  readonly refusal: Refusal | undefined;
  readonly listings: Listing[] | undefined;
}

export function saveVerdicts(tx: Tx, verdicts: readonly Verdict[]): Promise<void> {
  return inBulk(
    tx,
    `update facts f set route = v.route, refusal = v.refusal, listings = v.listings, bytes = null
     from json_to_recordset($1) as v(at bigint, lane integer, position bigint, route text, refusal jsonb, listings jsonb)
     where (f.at, f.lane, f.position) = (v.at, v.lane, v.position)`,
    verdicts,
  );
}

export async function hasFirstSettings(tx: Tx): Promise<boolean> {
  return (await tx.query<unknown[]>('select 1 from facts where at = $1 limit 1', [BEGINNING])).length > 0;
}

/** When the first fact of a span, or the first deadline within it, falls. */
export async function firstActivity(tx: Tx, span: Span): Promise<Instant | null> {
  const [{ at }] = await tx.query<[{ at: number | null }]>(
    `select least(
       (select at from facts where ${IN_SPAN} order by at, lane, position limit 1),
       (select min(next_deadline) from subjects where next_deadline > $1 and next_deadline <= $4)
     ) as at`,
    bounds(span),
  );
  return at;
}
