import { useState } from 'preact/hooks';
import type { NoticeView, Overview } from '#libs/board';
import { chicago, counted } from '../format';
import { useAction } from '../hooks';
import { Pager } from '../pager';
import { type Column, Table } from '../table';
import type { Acts } from './source';

const TONES = { alert: 'window', refusal: 'open', 'dead letter': 'waiting' };
const ROWS = 50;

const COLUMNS: Column<NoticeView>[] = [
  { heading: 'Chicago time', cell: ({ time }) => time && chicago(time, 'd MMM HH:mm:ss') },
  { heading: 'Kind', cell: ({ kind }) => <span class={`badge ${TONES[kind]}`}>{kind}</span> },
  { heading: 'Subject', cell: ({ subject }) => subject },
  { heading: 'Code', cell: ({ code }) => code },
  { heading: 'Message', cell: ({ message }) => message, class: 'wrap' },
];

/** A refusal is its sender's business, and a hold or a wait is in the first line for as long as it lasts. */
const needsSeeing = ({ kind, isOver, acknowledged }: NoticeView) =>
  kind !== 'refusal' && isOver === undefined && !acknowledged;

async function acknowledge(acts: Acts, notices: NoticeView[]): Promise<void> {
  const ids = await acts.acknowledge(notices.map(({ id }) => id));
  const { status, reasons } = await acts.answer(ids.at(-1) ?? '');
  if (status === 'rejected') throw new Error(reasons.join('; '));
  if (status === 'pending') throw new Error('it is sent, but the engine has yet to answer');
}

export function Notices({
  overview: { notices, counts, faults },
  acts,
}: {
  overview: Overview;
  acts: Acts | undefined;
}) {
  const [offset, go] = useState(0);
  const { status, busy, run } = useAction();
  const tally = Object.entries(counts).map(([kind, count]) => counted(count, kind));
  const some = notices.length < Object.values(counts).reduce((a, b) => a + b);
  // What is still to be seen comes first, so that no flood of refusals hides it.
  const rows = notices
    .toSorted((a, b) => Number(needsSeeing(b)) - Number(needsSeeing(a)))
    .slice(offset, offset + ROWS);
  const unseen = rows.filter(needsSeeing);
  // The rows move up once one is acknowledged, and the second click of a pair would take the next.
  const button = (label: string, seen: NoticeView[]) =>
    acts && (
      <button disabled={busy} onClick={({ detail }) => detail <= 1 && run(() => acknowledge(acts, seen), '')}>
        {label}
      </button>
    );
  function stateOf(notice: NoticeView) {
    const { acknowledged, isOver } = notice;
    if (acknowledged)
      return <bdi>{`Acknowledged by ${acknowledged.by}, ${chicago(acknowledged.time, 'd MMM HH:mm')}`}</bdi>;
    if (isOver !== undefined) return isOver ? 'Over' : 'Still so';
    return needsSeeing(notice) && button('Acknowledge', [notice]);
  }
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
      <div class="toolbar">
        {unseen.length > 1 && button(`Acknowledge these ${unseen.length}`, unseen)}
        {notices.length > ROWS && <Pager offset={offset} size={ROWS} total={notices.length} go={go} />}
        <span role="status" class={busy ? 'quiet' : 'bad-text'}>
          {status}
        </span>
      </div>
      {notices.length > 0 && (
        <div class="short">
          <Table
            label="Alerts, refusals and dead letters"
            columns={[...COLUMNS, { heading: 'State', cell: stateOf, class: 'wrap' }]}
            rows={rows}
            keyOf={({ id }) => id}
          />
        </div>
      )}
    </section>
  );
}
