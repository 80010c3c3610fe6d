import { describeInstant } from '#libs/rules';

export const accountName = ({ member, account }: { member: string; account: string }) =>
  `${member} ${account}`;

/** For a column whose heading says that it is Chicago time. */
export function chicago(time: string): string {
  return describeInstant(Date.parse(time)).replace(' Chicago time', '');
}
