import {
  describeOrigin,
  type ExpiryEvent,
  type InputOf,
  readInput,
  recordOf,
  type RequestType,
} from '#libs/contracts';
import type { Refused } from '../board';
import type { Answer } from './views';

export type Request = InputOf<RequestType>;

const LATEST_LISTED = 200;

/** A member's id as an input bears it, so that no member can use up another's. */
export function inputIdOf(member: string, id: string): string {
  return `${encodeURIComponent(member)}:${id}`;
}

/** One that did not come through the gateway is shown as it is. */
export function ownIdOf(member: string, input: string): string {
  const prefix = inputIdOf(member, '');
  return input.startsWith(prefix) ? input.slice(prefix.length) : input;
}

function isRequestType(type: string): type is RequestType {
  return type === 'instruction.submitted' || type === 'correction.requested' || type === 'threshold.set';
}

/** What was asked, in one order and spelling. */
export function askedIn(data: NonNullable<Answer['request']>): NonNullable<Answer['request']> {
  const { product, expiry, right, strike, member, account, action, quantity, minimum } = data;
  return minimum === undefined
    ? { product, expiry, right, strike, member, account, action, quantity }
    : { product, member, account, minimum };
}

const isSame = (a: Answer['request'] = {}, b: Answer['request'] = {}) =>
  JSON.stringify(askedIn(a)) === JSON.stringify(askedIn(b));

/** The engine's own words for an unknown account may suggest another member's. */
export function refusal(code: string, message: string) {
  const reason = code === 'unknown-account' ? 'that account is not in the register of accounts' : message;
  return { status: 'rejected', code, reason } as const;
}

interface Entry {
  answer: Answer;
  /** For a threshold, the subjects that have answered. */
  readonly subjects: Set<string>;
}

/** What the engine has said to one member's requests. */
export class Answers {
  /** By type and input id. An id that was used again has more than one. */
  private readonly entries = new Map<string, Entry[]>();

  constructor(private readonly member: string) {}

  /** Takes an event of this member's. */
  take({ type, subject, time, data }: ExpiryEvent): void {
    const receivedAt = time;
    if (type === 'instruction.accepted' || type === 'correction.pending') {
      const { date, sentBy, warnings } = data;
      const taken = {
        status: 'accepted',
        receivedAt,
        request: askedIn(data),
        date,
        sentBy,
        warnings,
      } as const;
      if (type === 'correction.pending')
        this.note('correction.requested', data.input, { ...taken, decision: 'awaited' });
      else {
        const replaces = data.replaces && ownIdOf(this.member, data.replaces);
        this.note('instruction.submitted', data.input, { ...taken, replaces });
      }
    }
    if (type === 'correction.accepted' || type === 'correction.declined' || type === 'correction.lapsed') {
      const first = this.first('correction.requested', data.input);
      const decision =
        type === 'correction.accepted' ? 'accepted' : type === 'correction.lapsed' ? 'lapsed' : 'declined';
      if (first) first.answer = { ...first.answer, decision };
    }
    if (type === 'threshold.accepted') {
      const { receivedAt, sentBy } = data;
      const taken = { receivedAt, request: askedIn(data), sentBy, warnings: [] };
      this.note('threshold.set', data.input, { status: 'accepted', ...taken }, subject);
    }
    if (type === 'input.rejected' && isRequestType(data.inputType)) {
      const [product, expiry] = subject.split('/');
      const asked = { receivedAt, request: askedIn({ ...data, product, expiry }), sentBy: data.sentBy };
      this.note(data.inputType, data.input, { ...refusal(data.code, data.message), ...asked }, subject);
    }
  }

  /** Takes a request that no subject could hear. Its place on the topic would tell how much others have sent. */
  takeDeadLetter(
    { time: receivedAt, data: { code, message, origin } }: Refused,
    { id, type, data }: Request,
  ): void {
    const refused = refusal(code, message.slice(`${describeOrigin(origin)}: `.length));
    this.note(type, id, { ...refused, receivedAt, request: askedIn(data), sentBy: data.sentBy });
  }

  /** To the first request under that id. */
  to(type: RequestType, id: string): Answer | undefined {
    return this.first(type, inputIdOf(this.member, id))?.answer;
  }

  /** To this very request, once each of `subjects` has answered too. Its id may be known to stand for another. */
  toRequest({ type, id, data }: Request, subjects: readonly string[] = []): Answer | undefined {
    const first = this.first(type, id);
    const own = [first, ...(this.entries.get(`${type} ${id}`) ?? [])].find(
      (entry) => entry && isSame(entry.answer.request, data),
    );
    if (own) {
      const isWhole = own.answer.code !== undefined && own.answer.code !== 'late';
      return isWhole || subjects.every((name) => own.subjects.has(name)) ? own.answer : undefined;
    }
    const reason = 'that id has come before with other content, and the first stands; use a new id';
    return first && { id: first.answer.id, type, ...refusal('id-reused', reason), request: askedIn(data) };
  }

  /** Newest first. */
  latest(): Answer[] {
    const answers = [...this.entries.values()].flat().map(({ answer }) => answer);
    const timeOf = ({ receivedAt = '' }: Answer) => Date.parse(receivedAt);
    return answers
      .reverse()
      .sort((a, b) => timeOf(b) - timeOf(a))
      .slice(0, LATEST_LISTED);
  }

  /** Subjects' events come in no common order, so it need not be the first to be read. */
  private first(type: RequestType, input: string): Entry | undefined {
    return this.entries.get(`${type} ${input}`)?.find(({ answer }) => answer.code !== 'id-reused');
  }

  private note(type: RequestType, input: string, said: Omit<Answer, 'id' | 'type'>, subject = ''): void {
    const id = ownIdOf(this.member, input);
    const reason = said.reason?.replace(`"${input}"`, () => `"${id}"`);
    const answer = { id, type, ...said, reason };
    const known = answer.code === 'id-reused' ? undefined : this.first(type, input);
    if (!known) {
      const entries = this.entries.get(`${type} ${input}`) ?? [];
      this.entries.set(`${type} ${input}`, [...entries, { answer, subjects: new Set([subject]) }]);
      return;
    }
    // Each subject of its product answers a threshold, and it can be late for one and in time for the next.
    known.subjects.add(subject);
    const [taken, late] = answer.status === 'accepted' ? [answer, known.answer] : [known.answer, answer];
    if (taken.status !== late.status) known.answer = { ...taken, warnings: ['late'], reason: late.reason };
  }
}

/** The request that a dead letter holds, if it holds one that has used up its id. */
export function requestIn({ data }: Refused): Request | undefined {
  if (data.code === 'wrong-topic' || data.code === 'not-stamped') return undefined;
  const read = readInput(recordOf(Buffer.from(data.bytes, 'base64'), data), {
    topic: 'instructions',
    receivedAt: 0,
  });
  return 'input' in read ? (read.input as Request) : undefined;
}
