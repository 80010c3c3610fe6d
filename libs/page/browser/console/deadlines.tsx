import { useState } from 'preact/hooks';
import type { DayView } from '#libs/board';
import { chicago, fromChicago } from '../format';
import { useAction } from '../hooks';
import type { Source } from './source';

const LOCAL = "yyyy-MM-dd'T'HH:mm";

export function MoveDeadline({ product, day, source }: { product: string; day: DayView; source: Source }) {
  // Only what the user has changed is sent, so that final processing follows a cutoff that moves alone.
  const [edits, setEdits] = useState<Record<string, string>>({});
  const { status, run } = useAction();
  const fields = Object.entries({
    ...(day.phase === 'open' && { cutoffAt: 'Cutoff' }),
    finalAt: 'Final processing',
  });
  const submit = (event: Event) => {
    event.preventDefault();
    const times = Object.fromEntries(
      Object.entries(edits).map(([field, local]) => [field, fromChicago(local)]),
    );
    run(
      () => source.act('schedule-changes', { product, date: day.date, ...times }).then(() => setEdits({})),
      'Sent. The timeline shows it once it is taken; a refusal shows under Alerts.',
    );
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
      <p role="status" class="quiet">
        {status}
      </p>
    </form>
  );
}
