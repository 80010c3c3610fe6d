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

export function Countdown({ subject, now }: { subject: SubjectHeading; now: string }) {
  const [tone, headline, detail] = stateOf(subject, now);
  return (
    <p role="timer" class={`verdict countdown ${tone}`}>
      <strong>{headline}</strong>{' '}
      <span>
        <b>{subject.name}.</b> {detail}
      </span>
    </p>
  );
}
