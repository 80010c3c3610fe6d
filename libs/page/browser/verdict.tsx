import type { DayView, Overview, Session } from '#libs/board';
import { counted } from './format';

/** The time that results need to be worked out and published. */
const GRACE_MS = 30_000;
const RECENT_MS = 12 * 3_600_000;

export function nextDeadline({ phase, cutoffAt, finalAt }: DayView): string | undefined {
  return { open: cutoffAt, window: finalAt, waiting: undefined, final: undefined }[phase];
}

export function isOverdue(day: DayView, now: string): boolean {
  return Date.parse(now) - Date.parse(nextDeadline(day) ?? now) > GRACE_MS;
}

const FEED_TROUBLE: Partial<Record<Props['feed'], string>> = {
  unreachable: 'Disconnected: the console cannot be reached, so this page may be out of date.',
  disconnected: 'Disconnected: the console cannot reach Kafka, so this page may be out of date.',
  behind: 'Behind: the console is still reading events, so this page is not complete yet.',
};

interface Props {
  readonly overview: Overview;
  readonly feed: Session['feed'] | 'unreachable';
  readonly now: string;
}

/** Answers "is tonight all right?" in one line. */
export function Verdict({ overview: { subjects, holds, pending, faults, notices }, feed, now }: Props) {
  const named = (test: (day: DayView) => boolean) =>
    subjects
      .filter(({ day }) => test(day))
      .map(({ name }) => name)
      .join(', ');
  const [waiting, overdue] = [
    named((day) => day.phase === 'waiting' || day.waitingFor.length > 0),
    named((day) => isOverdue(day, now)),
  ];
  const held = [...new Set(holds.map(({ product, expiry }) => `${product}/${expiry}`))].join(', ');
  const recent = (kind: string) =>
    notices.filter(
      (notice) => notice.kind === kind && Date.parse(now) - Date.parse(notice.time ?? now) < RECENT_MS,
    ).length;
  const trouble = FEED_TROUBLE[feed];
  const grave = [
    ...(faults.length > 0 ? [`The events do not verify: ${faults[0]}.`] : []),
    ...(overdue ? [`A deadline has passed without results: ${overdue}.`] : []),
    ...(held ? [`Held: ${held}.`] : []),
    ...(waiting ? [`Waiting: ${waiting}.`] : []),
  ];
  const open = [
    ...(pending.length > 0 ? [`${counted(pending.length, 'correction')} to decide.`] : []),
    ...['alert', 'dead letter']
      .filter(recent)
      .map((kind) => `${counted(recent(kind), `recent ${kind}`)} to look at.`),
  ];
  const done = subjects.filter(({ day }) => day.phase === 'final').length;
  const [tone, headline, detail] = trouble
    ? [feed === 'behind' ? 'warn' : 'bad', 'Cannot tell', trouble]
    : grave.length + open.length > 0
      ? [grave.length > 0 ? 'bad' : 'warn', 'Needs attention', [...grave, ...open].join(' ')]
      : subjects.length === 0
        ? ['idle', 'Nothing yet', 'No subject has opened. One appears with its first trade or position.']
        : [
            'good',
            'All is well',
            `${counted(done, 'subject')} completed and verified; ${subjects.length - done} on schedule.`,
          ];
  return (
    <p role="status" class={`verdict ${tone}`}>
      <strong>{headline}</strong> {detail}{' '}
      {notices.length > 0 && tone !== 'good' && <a href="#notices">See alerts</a>}
    </p>
  );
}
