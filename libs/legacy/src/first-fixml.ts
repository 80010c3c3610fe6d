import { lookUp } from '#libs/rules';
import { LAX_PARTS } from './lax-fixml';

const CODES = { C: 'OZC', PY: 'OZC', XCW: 'ZCW' };

/** How a `PosMntReq` was read before `readsEveryForm`: only in our own form, and with no help from the rulebook. */
export const FIRST_DIALECT = {
  ...LAX_PARTS,
  holderOf: <Named>(named: Named) => named,
  optionOf: ({ Sym, ID }: Readonly<Record<string, string | undefined>>, expiry: string | undefined) => ({
    product: Sym ?? lookUp(CODES, ID ?? '') ?? ID,
    expiry,
  }),
  strikeOf: (written: string) => written,
  sentAt: () => undefined,
};
