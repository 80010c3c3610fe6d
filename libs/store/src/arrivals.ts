import { DatabaseError } from 'pg';
import { type Instant, subjectOf } from '#libs/rules';
import { BLOCK, gather, isTrade, type NewBlock } from './blocks';
import { cell, copy } from './bulk';
import type { Tx } from './database';
import { insertFacts, type NewFact } from './facts';
import { packBlock } from './packing';

const UNIQUE_VIOLATION = '23505';

/** Every writer claims ids in this order, so that no two can wait for each other. */
function byId(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : Number(a.id > b.id);
}

function idsOf(facts: readonly NewFact[]): { id: string; subject: string }[] {
  return facts.filter(isTrade).map(({ input }) => ({ id: input.id, subject: subjectOf(input.data) }));
}

/** Claims none, and says so, if any has been claimed before. */
async function claimNewIds(tx: Tx, blocks: readonly NewBlock[], rows: readonly NewFact[]): Promise<boolean> {
  const claims = idsOf(rows).map(({ id, subject }) => ({ id, holder: `${cell(subject)}\t\\N\t\\N\t\\N` }));
  for (const { route, at, lane, position, trades } of blocks) {
    const holder = [route, at, lane, position].join('\t');
    for (const { input } of trades) claims.push({ id: input.id, holder });
  }
  if (claims.length === 0) return true;
  try {
    await tx.transaction((attempt) =>
      copy(
        attempt,
        'trade_ids (id, subject, at, lane, position)',
        claims.sort(byId),
        ({ id, holder }) => `${cell(id)}\t${holder}`,
      ),
    );
    return true;
  } catch (error) {
    if (error instanceof DatabaseError && error.code === UNIQUE_VIOLATION) return false;
    throw error;
  }
}

/** An id that two subjects have seen belongs to neither, so that pruning one does not free it for the other. */
async function claimAnyIds(tx: Tx, facts: readonly NewFact[]): Promise<void> {
  await tx.query(
    `insert into trade_ids (id, subject)
     select id, case when min(subject) = max(subject) then min(subject) end
     from rows from (json_to_recordset($1) as (id text, subject text)) with ordinality
     group by id order by min(ordinality)
     on conflict (id) do update set subject = null where trade_ids.subject is distinct from excluded.subject`,
    [JSON.stringify(idsOf(facts).sort(byId))],
  );
}

function insertBlocks(tx: Tx, blocks: readonly NewBlock[]): Promise<void> {
  return copy(tx, 'facts (at, lane, position, route, type, id, size, content)', blocks, (block) => {
    const { at, lane, position, route, trades } = block;
    const id = cell(trades[0].input.id);
    return [at, lane, position, route, BLOCK, id, trades.length, cell(packBlock(trades))].join('\t');
  });
}

/**
 * Stores a lane's next facts. Trades whose ids are all new go into blocks. If one is not, all are stored as
 * rows, and the market decides between the two.
 */
export async function storeArrivals(tx: Tx, facts: readonly NewFact[], latestBefore: Instant): Promise<void> {
  const { blocks, rows } = gather(facts, latestBefore);
  if (await claimNewIds(tx, blocks, rows)) {
    await insertBlocks(tx, blocks);
    await insertFacts(tx, rows);
  } else {
    await claimAnyIds(tx, facts);
    await insertFacts(tx, facts);
  }
}
