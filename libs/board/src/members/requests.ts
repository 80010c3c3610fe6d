import { type InputOf, readInput, recordOf, type RequestType } from '#libs/contracts';
import type { Refused } from '../board';
import type { Answer } from './views';

export type Request = InputOf<RequestType>;

/** A member's id as an input bears it, so that no member can use up another's. */
export function inputIdOf(member: string, id: string): string {
  return `${encodeURIComponent(member)}:${id}`;
}

/** One that did not come through the gateway is shown as it is. */
export function ownIdOf(member: string, input: string): string {
  const prefix = inputIdOf(member, '');
  return input.startsWith(prefix) ? input.slice(prefix.length) : input;
}

export function isRequestType(type: string): type is RequestType {
  return type === 'instruction.submitted' || type === 'correction.requested' || type === 'threshold.set';
}

/** What was asked, in one order and spelling. */
export function askedIn(data: NonNullable<Answer['request']>): NonNullable<Answer['request']> {
  const { product, expiry, right, strike, member, account, action, quantity, minimum } = data;
  return minimum === undefined
    ? { product, expiry, right, strike, member, account, action, quantity }
    : { product, member, account, minimum };
}

export const isSame = (a: Answer['request'] = {}, b: Answer['request'] = {}) =>
  JSON.stringify(askedIn(a)) === JSON.stringify(askedIn(b));

/** The request that a dead letter holds, if it holds one that has used up its id. */
export function requestIn({ data }: Refused): Request | undefined {
  if (data.code === 'wrong-topic' || data.code === 'not-stamped') return undefined;
  const read = readInput(recordOf(Buffer.from(data.bytes, 'base64'), data), {
    topic: 'instructions',
    receivedAt: 0,
  });
  return 'input' in read ? (read.input as Request) : undefined;
}
