import { useState } from 'preact/hooks';
import type { Answer, MemberView } from '#libs/board';
import type { Api } from '../api';
import { type Column, Table } from '../table';
import { Answered, latestOf } from './answers';
import { SendButtons, useSending } from './sending';

type Threshold = MemberView['thresholds'][number];

const COLUMNS: Column<Threshold>[] = [
  { heading: 'Product', cell: ({ product }) => product },
  { heading: 'Account', cell: ({ account }) => <bdi>{account}</bdi>, class: 'wrap' },
  { heading: 'Abandons under', cell: ({ minimum, unit }) => `${minimum} ${unit}`, class: 'number' },
  { heading: 'Note', cell: ({ lateFor }) => lateFor && `Too late for ${lateFor.join(', ')}`, class: 'wrap' },
];

export function Thresholds({
  api,
  view: { thresholds, subjects },
  answers,
  product = '',
}: {
  api: Api;
  view: MemberView;
  answers: Answer[];
  product: string | undefined;
}) {
  const [typed, setTyped] = useState<Record<string, string>>({});
  const sending = useSending(api, 'thresholds');
  const form: Record<string, string> = { product, account: '', minimum: '', ...typed };
  const unit = subjects.find((subject) => subject.product === form.product?.trim())?.unit;
  const labels = {
    product: 'Product',
    account: 'Account',
    minimum: `Minimum, ${unit ?? "in the product's unit"}`,
  };
  const requests = () => [
    Object.fromEntries(Object.entries(form).map(([field, value]) => [field, value.trim()])),
  ];
  const submit = (event: Event) => {
    event.preventDefault();
    // The product on show may change, and what was confirmed must not.
    setTyped(form);
    sending.submit(requests());
  };
  const answer = latestOf(sending.answers?.[0], answers);
  return (
    <section class="card" aria-labelledby="thresholds">
      <h2 id="thresholds">Standing thresholds</h2>
      <form onSubmit={submit}>
        <p class="quiet">
          Abandon whatever expires in the money by less than a minimum, unless you instruct otherwise. 0 ends
          it.
        </p>
        {thresholds.length > 0 && <Table label="Thresholds" columns={COLUMNS} rows={thresholds} />}
        <fieldset disabled={sending.busy}>
          {Object.entries(labels).map(([field, label]) => (
            <label key={field}>
              {label}
              <input
                required
                value={form[field]}
                onInput={({ currentTarget }) => {
                  setTyped({ ...typed, [field]: currentTarget.value });
                  sending.reset();
                }}
              />
            </label>
          ))}
        </fieldset>
        {answer ? (
          <Answered answer={answer} />
        ) : (
          <SendButtons sending={sending} label="Set threshold" requests={requests} />
        )}
      </form>
    </section>
  );
}
