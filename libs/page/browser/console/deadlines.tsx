import { useState } from 'preact/hooks';
import type { DayView } from '#libs/board';
import { chicago, fromChicago } from '../format';
import type { Propose } from './approval';
import { Consequences } from './forecast';

const LOCAL = "yyyy-MM-dd'T'HH:mm";

export function MoveDeadline({ product, day, propose }: { product: string; day: DayView; propose: Propose }) {
  // Only what the user has changed is sent, so that final processing follows a cutoff that moves alone.
  const [edits, setEdits] = useState<Record<string, string>>({});
  const fields = Object.entries({
    ...(day.phase === 'open' && { cutoffAt: 'Cutoff' }),
    finalAt: 'Final processing',
  });
  const submit = (event: Event) => {
    event.preventDefault();
    const times = Object.fromEntries(
      Object.entries(edits).map(([field, local]) => [field, fromChicago(local)]),
    );
    const body = { product, date: day.date, ...times };
    propose({
      title: 'Move a deadline',
      label: 'Confirm move',
      path: 'schedule-changes',
      async look(_, acts) {
        const forecast = await acts.preview('schedule-changes', body);
        if (!forecast.refusal && forecast.nights.length === 0)
          return { figures: null, shows: <p>That day is over.</p> };
        return {
          figures: forecast,
          shows: <Consequences forecast={forecast} />,
          body: forecast.refusal ? undefined : body,
        };
      },
      onAccepted: () => setEdits({}),
    });
  };
  return (
    <form onSubmit={submit}>
      <h3>Move a deadline</h3>
      <p class="quiet">
        For every {product} subject on {day.date}.
      </p>
      {fields.map(([field, label]) => (
        <label key={field}>
          {label}, Chicago time
          <input
            type="datetime-local"
            required
            value={edits[field] ?? chicago(field === 'cutoffAt' ? day.cutoffAt : day.finalAt, LOCAL)}
            onInput={({ currentTarget }) => setEdits({ ...edits, [field]: currentTarget.value })}
          />
        </label>
      ))}
      <button disabled={Object.keys(edits).length === 0}>Move deadline</button>
    </form>
  );
}
