export interface Account {
  readonly member: string;
  readonly account: string;
}

/** The length keeps member `1`, account `23` apart from member `12`, account `3`. */
export function accountKey({ member, account }: Account): string {
  return `${member.length}:${member}${account}`;
}

/** Unicode code point order, which is the order of UTF-8 bytes. JavaScript's `<` differs above U+FFFF. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

/** The order in which accounts enter the draw and the results. */
export function compareAccounts(a: Account, b: Account): number {
  return compareText(a.member, b.member) || compareText(a.account, b.account);
}
