import type { NoticeView, Overview } from '#libs/board';
import { chicago, counted } from '../format';
import { type Column, Table } from '../table';

const TONES = { alert: 'window', refusal: 'open', 'dead letter': 'waiting' };

const COLUMNS: Column<NoticeView>[] = [
  { heading: 'Chicago time', cell: ({ time }) => time && chicago(time, 'd MMM HH:mm:ss') },
  { heading: 'Kind', cell: ({ kind }) => <span class={`badge ${TONES[kind]}`}>{kind}</span> },
  { heading: 'Subject', cell: ({ subject }) => subject },
  { heading: 'Code', cell: ({ code }) => code },
  { heading: 'Message', cell: ({ message }) => message, class: 'wrap' },
];

export function Notices({ overview: { notices, counts, faults } }: { overview: Overview }) {
  const tally = Object.entries(counts).map(([kind, count]) => counted(count, kind));
  const some = notices.length < Object.values(counts).reduce((a, b) => a + b);
  return (
    <section class="card" aria-labelledby="notices">
      <h2 id="notices">
        Alerts and dead letters{' '}
        <span class="quiet">
          {tally.join(', ')}
          {some && '; the latest are shown'}
        </span>
      </h2>
      {faults.map((fault) => (
        <p key={fault} class="bad-text">
          {fault}
        </p>
      ))}
      {notices.length > 0 && (
        <div class="short">
          <Table label="Alerts, refusals and dead letters" columns={COLUMNS} rows={notices} />
        </div>
      )}
    </section>
  );
}
