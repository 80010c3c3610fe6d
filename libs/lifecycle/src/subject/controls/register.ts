import { type Account, compareAccounts, lookUp, nearMatches, Refusal, type Rulebook } from '#libs/rules';
import type { Subject } from '../subject';

export function adoptRegister({ entries: { register } }: Subject, { members = {} }: Rulebook): void {
  for (const { member } of register.values()) if (!Object.hasOwn(members, member)) register.remove(member);
  for (const [member, { accounts }] of Object.entries(members))
    register.set(member, { member, accounts: new Map(Object.entries(accounts)) });
}

export function isGross({ entries: { register } }: Subject, { member, account }: Account): boolean {
  return register.size > 0 && register.get(member)?.accounts.get(account) === 'gross';
}

/** Without a register, every account is known. */
export function isKnown({ entries: { register } }: Subject, { member, account }: Account): boolean {
  return register.size === 0 || register.get(member)?.accounts.has(account) === true;
}

/** The end of a message about a name that may be mistyped. */
export function suggestion(
  typed: Account,
  known: Iterable<Account>,
  fits: (match: Account) => boolean = () => true,
): string {
  const names = nearMatches(typed, known)
    .filter(fits)
    .sort(compareAccounts)
    .map(({ member, account }) => `${member} ${account}`);
  return names.length > 0 ? `; is it meant for ${names.join(' or ')}?` : '';
}

export function registered({ entries }: Subject): Account[] {
  return entries.register
    .values()
    .flatMap(({ member, accounts }) => [...accounts.keys()].map((account) => ({ member, account })));
}

function unknownAccount(typed: Account, known: Iterable<Account>): Refusal {
  const message = `${typed.member} ${typed.account} is not in the register of accounts`;
  return new Refusal('unknown-account', message + suggestion(typed, known));
}

export function checkAccount(subject: Subject, typed: Account): Refusal | undefined {
  return isKnown(subject, typed) ? undefined : unknownAccount(typed, registered(subject));
}

/** The same check, where there is no subject. */
export function checkRegistered(typed: Account, { members = {} }: Rulebook): Refusal | undefined {
  if (
    Object.keys(members).length === 0 ||
    lookUp(lookUp(members, typed.member)?.accounts ?? {}, typed.account)
  )
    return undefined;
  const known = Object.entries(members).flatMap(([member, { accounts }]) =>
    Object.keys(accounts).map((account) => ({ member, account })),
  );
  return unknownAccount(typed, known);
}
