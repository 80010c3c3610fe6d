import { quote } from '#libs/contracts';
import { type Account, lookUp, type Refusal, type Rulebook } from '#libs/rules';
import { malformed } from './request-parts';
import { childOf, type Element, element } from './xml';

const Role = { firm: '1', clearingFirm: '4', customerAccount: '24', positionAccount: '38' };
/** The type of a `Sub`. */
const ORIGIN = '26';

const partyOf = (request: Element, role: string) =>
  childOf(request, 'Pty', ({ attributes }) => attributes.R === role);

/** A clearing firm and a position account. `sender` stands in for a firm that the request does not name. */
export function positionAccountIn(request: Element, sender: string | undefined): Partial<Account> {
  return {
    member: partyOf(request, Role.clearingFirm)?.attributes.ID ?? sender,
    account: request.attributes.Acct ?? partyOf(request, Role.positionAccount)?.attributes.ID,
  };
}

/** Those if it has both, and otherwise as CME has it: a firm, and an account or else the firm's for that origin. */
export function accountIn(request: Element, named: Partial<Account>, { fixml }: Rulebook): Account | Refusal {
  if (named.member !== undefined && named.account !== undefined)
    return { member: named.member, account: named.account };

  const firm = partyOf(request, Role.firm);
  const member = firm?.attributes.ID ?? named.member;
  if (member === undefined) return malformed('has no Pty with R="1" or R="4"');
  const account = named.account ?? partyOf(request, Role.customerAccount)?.attributes.ID;
  if (account !== undefined) return { member, account };
  const party = firm ?? partyOf(request, Role.clearingFirm);
  const origin = party && childOf(party, 'Sub', ({ attributes }) => attributes.Typ === ORIGIN)?.attributes.ID;
  if (origin === undefined)
    return malformed('has no Acct, Pty with R="38" or R="24", or origin (Sub with Typ="26") of its firm');
  const origins = fixml?.origins ?? {};
  const usual = lookUp(origins, origin);
  return usual === undefined
    ? malformed(`has the origin ${quote(origin)}, which is not one of ${Object.keys(origins).join(', ')}`)
    : { member, account: usual };
}

export function partiesOf({ member, account }: Partial<Account>, { fixml }: Rulebook): Element[] {
  const origins = Object.entries(fixml?.origins ?? {}).filter(([, usual]) => usual === account);
  return [
    element('Pty', { ID: member, R: Role.clearingFirm }),
    element('Pty', { ID: account, R: Role.positionAccount }),
    element(
      'Pty',
      { ID: member, R: Role.firm },
      ...origins.slice(0, 1).map(([ID]) => element('Sub', { ID, Typ: ORIGIN })),
    ),
  ];
}
