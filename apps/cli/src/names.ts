import { describeInstant } from '#libs/rules';

export const seriesName = ({ strike, right }: { strike: string; right: string }) => `${strike} ${right}`;
export const accountName = ({ member, account }: { member: string; account: string }) =>
  `${member} ${account}`;

/** For a column whose heading says that it is Chicago time. */
export function chicago(time: string): string {
  return describeInstant(Date.parse(time)).replace(' Chicago time', '');
}
