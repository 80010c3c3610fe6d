import { quote } from '#libs/contracts';
import { Refusal } from '#libs/rules';
import type { Element } from './xml';

// The parts of a `PosMntReq` that say how much it asks for, in the place of what, and in which FIXML.

export const Action = { new: '1', replace: '2', cancel: '3' };

/** FIX's option exercise, transaction and requested exercise quantities. The other types state a position. */
const ASKED_FOR = ['EX', 'TQ', 'REQ'];
/** The schema spells ours `FIX.5.0SP2`, and CME `5.0 SP2`. The names that we read came with 4.4. */
const VERSIONS = /^(FIX[. ]?)?(4\.4|5\.0([ ._-]?SP[12])?|Latest)([ _]?EP\d+)?$/i;

export const malformed = (fault: string) => new Refusal('malformed', `PosMntReq ${fault}`);

/** A document need not state one. */
export function checkVersion(version: string | undefined): Refusal | undefined {
  if (!version || VERSIONS.test(version.trim())) return undefined;
  return malformed(
    `is in FIXML of the version ${quote(version)}, and only 4.4 to 5.0 SP2 are read; send v="FIX.5.0SP2"`,
  );
}

/** From the attributes of each `Qty`. */
export function quantityIn(quantities: readonly Element['attributes'][]): string | Refusal | undefined {
  const [only, another] = quantities;
  if (only && !another) {
    if (!only.Typ || ASKED_FOR.includes(only.Typ)) return only.Long;
    return malformed(
      `has only a Qty with Typ=${quote(only.Typ)}, which is not the quantity to exercise or abandon; send that with Typ="EX"`,
    );
  }
  const [long, other] = new Set(quantities.flatMap(({ Typ, Long }) => (Typ === 'EX' && Long) || []));
  return other === undefined ? long : malformed('has two of Qty with Typ="EX" that differ; send one');
}

/** The id of the request that it cancels or replaces, if it names one. The engine knows no report by its id. */
export function referentOf({ OrigReqRefID, RptRefID }: Element['attributes']): string | Refusal | undefined {
  if (OrigReqRefID) return OrigReqRefID;
  return RptRefID
    ? malformed('names an earlier request only by RptRefID; give its ReqID as OrigReqRefID')
    : undefined;
}
