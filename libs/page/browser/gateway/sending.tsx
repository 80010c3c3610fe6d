import { useState } from 'preact/hooks';
import type { Answer, Preview } from '#libs/board';
import type { Api } from '../api';
import { chicago, dollars, sumOfDollars } from '../format';
import { useAction } from '../hooks';

export type Path = 'instructions' | 'corrections' | 'thresholds';
type Rows = Preview['rows'];

const WARNINGS: Record<string, string> = {
  'exceeds-position': 'it is for more than you hold',
  'out-of-the-money': 'it exercises out of the money',
  'no-position': 'the account holds nothing in this expiry',
  'nothing-long': 'the account has no long position in this product now',
  'rest-is-automatic': 'the rest is exercised automatically',
  'early-exercise': 'early exercise gives up the time value that is left',
  late: 'it came too late for one expiry',
};

export const inWords = (warnings: readonly string[] = []) =>
  warnings.map((warning) => WARNINGS[warning] ?? warning).join('; ');

export function newId(): string {
  return `web-${[...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join('')}`;
}

/** Why the user should be asked twice, if there is a reason. */
function questionOf(rows: Rows): string | undefined {
  const givesUp = sumOfDollars(rows.map(({ effect }) => effect?.givesUp));
  const warnings = inWords([...new Set(rows.flatMap((row) => row.warnings ?? []))]);
  const reasons = [
    givesUp !== '0.00' && `This gives up ${dollars(givesUp)} at the latest price.`,
    rows.some(({ effect }) => !effect) && 'What it may give up cannot be worked out now.',
    warnings && `Note that ${warnings}.`,
  ];
  return reasons.filter(Boolean).join(' ') || undefined;
}

export interface Sending {
  readonly question?: string;
  readonly answers?: Answer[];
  readonly status: string;
  readonly busy: boolean;
  /** Asks first if they give up money. Sends once that is confirmed, under the same ids however often it is tried. */
  readonly submit: (requests: object[]) => void;
  /** What is being sent has changed. */
  readonly reset: () => void;
}

export function useSending(api: Api, path: Path): Sending {
  const [{ checked, question, answers }, setState] = useState<{
    checked?: object[];
    question?: string;
    answers?: Answer[];
  }>({});
  const { status, busy, run } = useAction();
  async function send(requests: object[]) {
    if (checked) return setState({ answers: await api.post(path, checked) });
    const named = requests.map((request) => ({ id: newId(), ...request }));
    const asked = questionOf((await api.post<Preview>(`${path}/preview`, named)).rows);
    setState({ checked: named, question: asked });
    if (!asked) setState({ answers: await api.post(path, named) });
  }
  return {
    question,
    answers,
    status,
    busy,
    submit: (requests) => run(() => send(requests), ''),
    reset: () => setState({}),
  };
}

/** The second press is on another button, in another place, so that a double click cannot give money up. */
export function SendButtons({
  sending,
  label,
  requests,
}: {
  sending: Sending;
  label: string;
  requests: () => object[];
}) {
  const { question, status, busy, submit } = sending;
  return (
    <>
      <button class={question ? '' : 'primary'} disabled={busy || question !== undefined}>
        {label}
      </button>
      <div role="alert">
        {question && (
          <p class="verdict warn question">
            {question}
            <button type="button" class="danger" disabled={busy} onClick={() => submit(requests())}>
              Confirm
            </button>
          </p>
        )}
      </div>
      <p role="status" class={busy ? 'quiet' : 'bad-text'}>
        {status}
      </p>
    </>
  );
}

export function Status({ answer: { status, decision } }: { answer: Answer }) {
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

export const noteOn = ({ reason, warnings }: Answer) => reason ?? inWords(warnings);

export function Answered({ answer }: { answer: Answer }) {
  const note = noteOn(answer);
  return (
    <p role="status">
      <Status answer={answer} />{' '}
      {answer.receivedAt && `Received at ${chicago(answer.receivedAt, 'HH:mm:ss.SSS')} Chicago time. `}
      {note && `${note.charAt(0).toUpperCase()}${note.slice(1)}.`}
    </p>
  );
}
