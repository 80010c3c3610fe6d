import { BEGINNING, type Exposure, exposure, type Fact } from '#libs/lifecycle';
import type { Instant } from '#libs/rules';
import type { Tx } from './database';
import type { FactRow, MarketRow } from './entities';
import { bounds, FACT_COLUMNS, IN_SPAN, type Span, toFact, withReferents } from './facts';

const MARKET = 'select id, at, lane, position, day_ends_at as "dayEndsAt", version from market';

export async function readMarket(tx: Tx): Promise<MarketRow> {
  const [row] = await tx.query<[MarketRow]>(MARKET);
  return row;
}

/** Gives nothing while another replica holds the lock. */
export async function lockMarket(tx: Tx): Promise<MarketRow | undefined> {
  return (await tx.query<MarketRow[]>(`${MARKET} for update skip locked`))[0];
}

export async function saveMarket(
  tx: Tx,
  { at, lane, position, dayEndsAt, version }: Omit<MarketRow, 'id'>,
): Promise<void> {
  const values = [at, lane, position, dayEndsAt, version];
  await tx.query(
    'update market set (at, lane, position, day_ends_at, version) = ($1, $2, $3, $4, $5)',
    values,
  );
}

/**
 * An id is unique within its type. A fact whose content has come before is deleted, since it changes
 * nothing; one with new content under an old id is refused. "Before" is by place, not by arrival.
 */
export async function resolveRepeats(tx: Tx, span: Span): Promise<void> {
  await tx.query(
    `with shared as materialized (
       select distinct type, id from facts f
       where ${IN_SPAN} and (select true from facts o where o.id = f.id and o.ctid <> f.ctid limit 1)
     ), later as materialized (
       select twin.* from shared, lateral (
         select at, lane, position,
           row_number() over (order by at + 0, lane, position) as nth,
           row_number() over (partition by data order by at + 0, lane, position) as nth_copy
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

/** Each subject's come in the order in which it made them. */
export async function takeExposures(tx: Tx, through: Instant): Promise<Exposure[]> {
  const rows = await tx.query<{ body: unknown }[]>(
    'with taken as (delete from exposures where at <= $1 returning id, body) select body from taken order by id',
    [through],
  );
  return rows.map(({ body }) => exposure.parse(body));
}
