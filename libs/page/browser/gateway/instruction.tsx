import { useState } from 'preact/hooks';
import type { Answer, PositionView } from '#libs/board';
import type { Api } from '../api';
import { Dialog } from '../dialog';
import { grouped } from '../format';
import { Answered, latestOf } from './answers';
import { SendButtons, useSending } from './sending';

export interface Draft {
  readonly position: PositionView;
  readonly cancels: boolean;
  readonly isCorrection: boolean;
  /** Before the expiry there is nothing to abandon. */
  readonly isEarly: boolean;
}

/** 10N04's three grounds. */
const REASONS = {
  'clerical-error': 'A clerical error',
  'unreconciled-transaction': 'An unreconciled transaction',
  'communication-failure': 'A failure of communication',
};

interface Props {
  readonly api: Api;
  readonly draft: Draft;
  readonly answers: Answer[];
  readonly close: () => void;
}

export function InstructionDialog({ api, draft, answers, close }: Props) {
  const { position, cancels, isCorrection, isEarly } = draft;
  const { product, expiry, right, strike, account, long, instruction, moneyness } = position;
  const [form, setForm] = useState({
    action: instruction?.action ?? (moneyness === 'in' && !isEarly ? 'abandon' : 'exercise'),
    quantity: String(cancels ? 0 : (instruction?.quantity ?? long)),
    reason: 'clerical-error',
  });
  const sending = useSending(api, isCorrection ? 'corrections' : 'instructions');

  const change =
    (field: keyof typeof form) =>
    ({ currentTarget }: { currentTarget: { value: string } }) => {
      setForm({ ...form, [field]: currentTarget.value });
      sending.reset();
    };
  const requests = () => [
    {
      product,
      expiry,
      right,
      strike,
      account,
      action: form.action,
      quantity: Number(form.quantity),
      ...(isCorrection && { reason: form.reason }),
    },
  ];
  const submit = (event: Event) => {
    event.preventDefault();
    sending.submit(requests());
  };
  const [title, label] = isCorrection
    ? ['Ask for a correction', 'Send request']
    : cancels
      ? ['Cancel the instruction', 'Cancel instruction']
      : ['Instruct', 'Send instruction'];
  const answer = latestOf(sending.answers?.[0], answers);
  return (
    <Dialog title={title} hasForm close={close}>
      <p class="quiet">
        Account <bdi>{account}</bdi> is long {grouped(long)} of the {product}/{expiry} {strike} {right}.{' '}
        {instruction &&
          !answer &&
          `This takes the place of "${instruction.action} ${grouped(instruction.quantity)}".`}
      </p>
      {answer ? (
        <Answered answer={answer} />
      ) : (
        <form onSubmit={submit}>
          {!cancels && (
            <fieldset disabled={sending.busy}>
              <label>
                Action
                <select value={form.action} onChange={change('action')}>
                  <option value="exercise">Exercise</option>
                  {!isEarly && <option value="abandon">Abandon</option>}
                </select>
              </label>
              <label>
                Contracts
                <input
                  type="number"
                  required
                  min={0}
                  step={1}
                  value={form.quantity}
                  onInput={change('quantity')}
                />
              </label>
              {isCorrection && (
                <label>
                  Reason
                  <select value={form.reason} onChange={change('reason')}>
                    {Object.entries(REASONS).map(([value, words]) => (
                      <option key={value} value={value}>
                        {words}
                      </option>
                    ))}
                  </select>
                </label>
              )}
            </fieldset>
          )}
          <SendButtons sending={sending} label={label} requests={requests} />
        </form>
      )}
    </Dialog>
  );
}
