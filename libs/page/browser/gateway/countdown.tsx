import type { SubjectHeading } from '#libs/board';
import { chicago, duration } from '../format';

const URGENT_MS = 15 * 60_000;

function stateOf(
  { day, style, expiresOn }: SubjectHeading,
  now: string,
): [tone: string, headline: string, detail: string] {
  const { phase, date, cutoffAt, finalAt, completedAt } = day;
  const left = Date.parse(phase === 'open' ? cutoffAt : finalAt) - Date.parse(now);
  const at = (time: string) =>
    `${chicago(time, date === chicago(now, 'yyyy-MM-dd') ? 'HH:mm' : "HH:mm 'on' EEE d MMM")} Chicago time`;
  if (completedAt)
    return [
      'good',
      'Completed',
      `Final processing was at ${at(completedAt)}. Nothing changes these results.`,
    ];
  if (phase === 'open' && left < 0)
    return ['warn', 'The cutoff has passed', 'Preliminary results are on their way.'];
  if (phase === 'open') {
    const before =
      date < expiresOn
        ? ` This is for your notice of early exercise; the expiry is on ${chicago(expiresOn, 'EEE d MMM')}.`
        : date > chicago(now, 'yyyy-MM-dd')
          ? style === 'american'
            ? ' Before that day you can only exercise early.'
            : ' They are taken only on that day.'
          : '';
    const detail = `Instructions must reach the clearing house by ${at(cutoffAt)}.${before}`;
    return [left <= URGENT_MS ? 'warn' : 'idle', `Cutoff in ${duration(left)}`, detail];
  }
  const corrections = 'Until it begins you can ask for a correction, which a designee decides (Rule 10N04).';
  if (left < 0)
    return ['warn', 'Final processing has yet to begin', `It was due at ${at(finalAt)}. ${corrections}`];
  return ['warn', `Final processing in ${duration(left)}`, `The cutoff has passed. ${corrections}`];
}

/** For a member with no notice of its own on a day before the expiry. */
function tonightOf({ tonight, takes, day }: SubjectHeading, now: string): string | undefined {
  if (!tonight || tonight.date === day.date) return undefined;
  const [cutoff, final] = [chicago(tonight.cutoffAt, 'HH:mm'), chicago(tonight.finalAt, 'HH:mm')];
  const left = (time: string) => duration(Date.parse(time) - Date.parse(now));
  if (takes.instructions)
    return `To exercise early tonight, instruct by ${cutoff} Chicago time, in ${left(tonight.cutoffAt)}.`;
  if (!takes.corrections)
    return `Tonight's cutoff for early exercise was at ${cutoff}, and its window has closed.`;
  const until = now <= tonight.finalAt ? ` at ${final}, in ${left(tonight.finalAt)}` : '';
  return `Tonight's cutoff for early exercise was at ${cutoff}. If you missed it, ask for a correction before final processing${until}.`;
}

export function Countdown({ subject, now }: { subject: SubjectHeading; now: string }) {
  const [tone, headline, detail] = stateOf(subject, now);
  const tonight = tonightOf(subject, now);
  return (
    <p role="timer" class={`verdict countdown ${tone}`}>
      <strong>{headline}</strong>{' '}
      <span>
        <b>{subject.name}.</b> {detail}
      </span>
      {tonight && <b>{tonight}</b>}
    </p>
  );
}
