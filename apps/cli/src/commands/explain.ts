import { Story } from '#libs/reports';
import { type Account, formatPrice, type Price, type Right } from '#libs/rules';
import type { CommonOptions } from '../arguments';
import { foldEvents } from '../published';
import { complain, print } from '../terminal';

interface Options extends CommonOptions, Account {
  readonly subject: string;
  readonly right: Right;
  readonly strike: Price;
  readonly checkpoint?: string;
}

export async function execute(file: string | undefined, options: Options): Promise<number> {
  const { subject, member, account, right } = options;
  const strike = formatPrice(options.strike);
  const story = new Story({ member, account, right, strike });
  const exitCode = await foldEvents(file, options, (event, fold) => story.take(event, fold));
  const whose = `${member} ${account} in the ${subject} ${strike} ${right}`;
  if (!story.found) {
    complain(`expiry: the events say nothing of ${whose}`);
    return 1;
  }
  print([whose, '', ...story.lines]);
  return exitCode;
}
