import type { Answer } from '#libs/board';
import { chicago, grouped, sentence } from '../format';

// Requests and their answers, in words.

const WARNINGS: Record<string, string> = {
  'exceeds-position': 'it is for more than you hold',
  'out-of-the-money': 'it exercises out of the money',
  'no-position': 'the account holds nothing in this expiry',
  'nothing-long': 'the account has no long position in this product now',
  'rest-is-automatic': 'the rest is exercised automatically',
  'early-exercise': 'early exercise gives up the time value that is left',
  late: 'it came too late for one expiry',
  'no-open-expiry': 'it stands for every expiry of that product that opens from now on',
  'overrides-threshold':
    'it overrides your threshold for the whole position, so the rest is exercised if it is in the money',
  'instruction-overrides': 'it does not apply where you have an instruction',
};

export const inWords = (warnings: readonly string[] = []) =>
  warnings.map((warning) => WARNINGS[warning] ?? warning).join('; ');

export function describeRequest(request: Answer['request']): string {
  if (!request) return '';
  const { product, expiry, strike, right, action, quantity = 0, minimum } = request;
  if (minimum !== undefined)
    return minimum === '0' ? `end the threshold in ${product}` : `abandon under ${minimum} in ${product}`;
  const series = `the ${product}/${expiry} ${strike} ${right}`;
  return quantity === 0 ? `no instruction for ${series}` : `${action} ${grouped(quantity)} of ${series}`;
}

export function describeRepeat({ inForce }: Pick<Answer, 'inForce'>): string {
  const stands = inForce
    ? `what stands is "${describeRequest(inForce)}" (${inForce.id})`
    : 'no instruction stands';
  return `its id has come before, so it does nothing; ${stands}`;
}

export function Status({ answer: { status, decision, repeat } }: { answer: Answer }) {
  if (repeat && status !== 'rejected') return <span class="badge window">Repeat</span>;
  const [tone, words] = decision
    ? {
        awaited: ['window', 'Awaits decision'],
        accepted: ['final', 'Accepted'],
        declined: ['waiting', 'Declined'],
        lapsed: ['waiting', 'Lapsed'],
      }[decision]
    : { accepted: ['final', 'Accepted'], rejected: ['waiting', 'Rejected'], pending: ['window', 'Pending'] }[
        status
      ];
  return <span class={`badge ${tone}`}>{words}</span>;
}

export const noteOn = (answer: Answer) =>
  answer.repeat && answer.status !== 'rejected'
    ? describeRepeat(answer)
    : (answer.reason ?? inWords(answer.warnings));

export function Answered({ answer }: { answer: Answer }) {
  const note = noteOn(answer);
  return (
    <p role="status">
      <Status answer={answer} />{' '}
      {answer.receivedAt && `Received at ${chicago(answer.receivedAt, 'HH:mm:ss.SSS')} Chicago time. `}
      {note && sentence(note)}
    </p>
  );
}

/** An answer that was pending, or a correction that awaited a designee, as the member's list now has it. */
export function latestOf(answer: Answer | undefined, known: readonly Answer[]): Answer | undefined {
  if (!answer || answer.repeat || (answer.status !== 'pending' && !answer.decision)) return answer;
  return known.find(({ id, type }) => id === answer.id && type === answer.type) ?? answer;
}
