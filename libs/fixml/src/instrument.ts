import { lookUp } from '#libs/rules';

/** CME's clearing codes, for when no known symbol is given. */
const FUTURES_BY_CODE = { C: 'ZC', W: 'ZW' };
const OPTIONS_BY_CODE = { C: 'OZC', PY: 'OZC', XCW: 'ZCW' };

export function symbolOfCode(code: string | undefined, isOption: boolean): string | undefined {
  return lookUp(isOption ? OPTIONS_BY_CODE : FUTURES_BY_CODE, code ?? '');
}

/** `201812` is a month and `20181121` a day. Anything else is left for the schemas to refuse. */
export function expiryOf(maturity: string | undefined): string | undefined {
  return maturity?.replace(/^(\d{4})(\d\d)(?:00)?$/, '$1-$2').replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
}

export function rightOf(putCall: string | undefined): string | undefined {
  return lookUp({ 0: 'put', 1: 'call' }, putCall ?? '') ?? putCall;
}

/** FIX's roles for the two halves of an account. */
export const Role = { clearingFirm: '4', positionAccount: '38' } as const;
