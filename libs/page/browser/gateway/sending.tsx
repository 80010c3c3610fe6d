import { useState } from 'preact/hooks';
import type { Answer, Preview } from '#libs/board';
import type { Api } from '../api';
import { Confirm } from '../confirm';
import { counted, dollars, grouped, sentence, sumOfDollars } from '../format';
import { useAction } from '../hooks';
import { describeRepeat, inWords } from './answers';

export type Path = 'instructions' | 'corrections' | 'thresholds';
type Rows = Preview['rows'];

export function newId(): string {
  return `web-${[...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join('')}`;
}

/** Why the user should be asked twice, if there is a reason. */
function questionOf(rows: Rows): string | undefined {
  const [refused, repeats] = [
    rows.filter(({ fault }) => fault),
    rows.filter(({ repeat, fault }) => repeat && !fault),
  ];
  const taken = rows.filter(({ fault, repeat }) => !fault && !repeat);
  const some = (those: Rows) => (rows.length > 1 ? `${grouped(those.length)} of these` : 'it');
  const givesUp = sumOfDollars(taken.map(({ effect }) => effect?.givesUp));
  const warnings = inWords([...new Set(taken.flatMap((row) => row.warnings ?? []))]);
  const reasons = [
    refused[0] && sentence(`the clearing house is set to refuse ${some(refused)}: ${refused[0].fault}`),
    repeats[0] &&
      sentence(
        rows.length > 1
          ? `${counted(repeats.length, 'line')} came before under the same id, and will do nothing`
          : describeRepeat(repeats[0]),
      ),
    givesUp !== '0.00' && `This gives up ${dollars(givesUp)} at the latest price.`,
    taken.some(({ effect }) => !effect) && 'What it may give up cannot be worked out now.',
    warnings && `Note that ${warnings}.`,
  ].filter(Boolean);
  if (reasons.length === 0) return undefined;
  const total = (side: 'before' | 'after') =>
    grouped(taken.reduce((sum, { effect }) => sum + (effect?.[side] ?? 0), 0));
  const isPriced = taken.length > 0 && taken.every(({ effect }) => effect);
  return [
    ...reasons,
    ...(isPriced ? [`Contracts exercised: ${total('before')} → ${total('after')}.`] : []),
  ].join(' ');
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
    const named = checked ?? requests.map((request) => ({ id: newId(), ...request }));
    // A price or a trade may have come while the question was on show. A preview that fails must not stop the sending.
    const { rows } = await api.post<Preview>(`${path}/preview`, named).catch(() => ({ rows: [{}] as Rows }));
    const asked = questionOf(rows);
    setState({ checked: named, question: asked });
    if (asked && asked !== question) return;
    const given = await api.post<Answer[]>(path, named);
    setState({
      answers: given.map((answer, index) =>
        rows[index]?.repeat ? { ...answer, repeat: true, inForce: rows[index].inForce } : answer,
      ),
    });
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
            <Confirm key={question} label="Confirm" busy={busy} confirm={() => submit(requests())} />
          </p>
        )}
      </div>
      <p role="status" class={busy ? 'quiet' : 'bad-text'}>
        {status}
      </p>
    </>
  );
}
