import { type Exposure, exposure } from '#libs/lifecycle';
import type { Instant } from '#libs/rules';
import type { Tx } from './database';
import type { MarketRow } from './entities';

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

/** Each subject's come in the order in which it made them. */
export async function takeExposures(tx: Tx, through: Instant): Promise<Exposure[]> {
  const rows = await tx.query<{ body: unknown }[]>(
    'with taken as (delete from exposures where at <= $1 returning id, body) select body from taken order by id',
    [through],
  );
  return rows.map(({ body }) => exposure.parse(body));
}
