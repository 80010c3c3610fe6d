import type { Tx } from '../connection/database';
import { nextSave, type Saved } from './saves';

export interface SubjectKey {
  readonly name: string;
  readonly secretId: string | null;
  /** Where an earlier release stored the key itself. */
  readonly storedKey: string | null;
}

export function openSubjectKeys(tx: Tx): Promise<SubjectKey[]> {
  return tx.query<SubjectKey[]>(
    `select name, state -> 'draw' ->> 'secretId' as "secretId", state ->> 'drawKey' as "storedKey"
     from subjects where state -> 'nights' <> '[]' order by name`,
  );
}

/** Does nothing while an engine is at work on the subject. */
export async function replaceStoredKey(
  tx: Tx,
  name: string,
  draw: { secretId: string; commitment: string },
): Promise<void> {
  const [row] = await tx.query<Saved[]>(
    'select version, saves from subjects where name = $1 for update skip locked',
    [name],
  );
  if (!row) return;
  const { version, saves } = nextSave(row);
  await tx.query(
    `update subjects set state = state - 'drawKey' || $2, version = $3, saves = $4 where name = $1`,
    [name, { draw }, version, saves],
  );
}
