import { type ChainHead, follows } from '#libs/proof';
import type { Difference } from '#libs/store';

export interface Circumstances {
  /** Of the checkpoint that the replay began from, by subject. */
  readonly heads: ReadonlyMap<string, ChainHead>;
  readonly inputsRemoved: boolean;
  readonly outputsRemoved: boolean;
  /** The alert of a late record, if there is one and no placement says what became of it. */
  readonly displacement: string | undefined;
  /** Subjects whose draw key could be neither read from the events nor derived. */
  readonly withoutKey: ReadonlySet<string>;
}

export function likelyCause({ subject, sequence, published }: Difference, known: Circumstances): string {
  const head = known.heads.get(subject);
  if (head?.sequence === sequence - 1 && published !== null && !follows(head.chain, published))
    return 'the checkpoint is of another history, or this event is forged: its chain does not follow from the checkpoint';
  if (sequence === 1 && published !== null && known.withoutKey.has(subject)) {
    return 'the secret that this open subject began under is in neither EXPIRY_SECRET nor EXPIRY_RETIRED_SECRETS';
  }
  if (published === null && known.outputsRemoved)
    return 'retention has removed published events; expiry resend restores them';
  if (known.inputsRemoved) return 'retention has removed inputs that the replay needs, or they are damaged';
  if (known.displacement !== undefined) {
    return `a record took effect later than its stamp; see ${known.displacement}. This release's engine records when, once it has run on that database`;
  }
  return published === null
    ? 'the services have not published it: one is stopped or behind, or a transaction is open; see expiry status'
    : 'the inputs do not give the published event: something else wrote it, or another release computed it';
}
