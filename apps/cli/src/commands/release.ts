import type { HoldCode } from '#libs/contracts';
import { UsageError } from '#libs/errors';
import { operate } from '../operate';

export function execute(
  subject: string,
  code: HoldCode,
  { alert, by }: { alert?: string; by: string },
): Promise<number> {
  const [product, expiry, ...rest] = subject.split('/');
  if (!product || !expiry || rest.length > 0)
    throw new UsageError('the subject must be a product and an expiry, such as ZCW/2018-12');
  return operate('hold.released', { product, expiry, code, alert, by });
}
