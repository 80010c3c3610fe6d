import './timelines.css';
import type { DayView, Overview } from '#libs/board';
import { chicago, duration } from '../format';
import { isOverdue, nextDeadline } from './verdict';

const PHASES = { open: 'Before cutoff', window: 'Correction window', waiting: 'Waiting', final: 'Completed' };
/** Where the cutoff and final processing stand on the line, in percent. */
const [CUTOFF, FINAL] = [30, 75];

function progressOf({ phase, cutoffAt, finalAt }: DayView, now: string): number {
  if (phase === 'final') return 100;
  const window = Math.max(60_000, Date.parse(finalAt) - Date.parse(cutoffAt));
  const share = CUTOFF + ((FINAL - CUTOFF) * (Date.parse(now) - Date.parse(cutoffAt))) / window;
  return Math.max(0, Math.min(phase === 'open' ? CUTOFF : FINAL, share));
}

function countdown(day: DayView, now: string): string {
  if (day.completedAt) return `at ${chicago(day.completedAt)}`;
  const left = Date.parse(nextDeadline(day) ?? day.finalAt) - Date.parse(now);
  if (day.phase === 'waiting') return `for ${duration(left)}`;
  const what = day.phase === 'open' ? 'cutoff' : 'final';
  return left >= 0
    ? `${what} in ${duration(left)}`
    : `${what} ${isOverdue(day, now) ? 'overdue by' : 'running for'} ${duration(left)}`;
}

interface Props {
  readonly subjects: Overview['subjects'];
  readonly now: string;
  readonly chosen: string;
  readonly choose: (name: string) => void;
}

export function Timelines({ subjects, now, chosen, choose }: Props) {
  return (
    <section class="card" aria-labelledby="subjects">
      <h2 id="subjects">Subjects</h2>
      <ul class="timelines">
        {subjects.map(({ name, day, isTonight, obstacles }) => (
          <li key={name} class={day.phase}>
            <div>
              <button class="name" aria-pressed={name === chosen} onClick={() => choose(name)}>
                {name}
              </button>
              <div class="quiet">
                {chicago(day.date, 'EEE d MMM yyyy')}
                {isTonight && <strong> · tonight</strong>}
              </div>
            </div>
            <div class="line">
              <div class="track">
                <div class="window-span" style={{ left: `${CUTOFF}%`, width: `${FINAL - CUTOFF}%` }} />
                <div class="elapsed" style={{ width: `${progressOf(day, now)}%` }} />
              </div>
              <span class="mark" style={{ left: `${CUTOFF}%` }}>
                Cutoff {chicago(day.cutoffAt, 'HH:mm')}
              </span>
              <span class="mark" style={{ left: `${FINAL}%` }}>
                Final {chicago(day.finalAt, 'HH:mm')}
              </span>
            </div>
            <div class="phase">
              <span class={`badge ${day.phase}`}>
                {day.phase === 'waiting' && day.waitingFor.length === 0 ? 'Held' : PHASES[day.phase]}
              </span>
              <div class={isOverdue(day, now) ? 'bad-text' : 'quiet'}>{countdown(day, now)}</div>
            </div>
            {[...day.waitingFor, ...obstacles].map((message) => (
              <p key={message} class="bad-text">
                {message}
              </p>
            ))}
          </li>
        ))}
      </ul>
    </section>
  );
}
