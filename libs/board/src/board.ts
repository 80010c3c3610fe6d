import { type DeadLetter, deadLetter, type ExpiryEvent, readJson } from '#libs/contracts';
import { type Fold, Folds, LineStore } from '#libs/fold';
import { type ChainHead, type Resumable, Verifier } from '#libs/proof';
import { CBOT, compareText, type Instant, type Rulebook } from '#libs/rules';
import { dayInHand, readinessOf } from './days';
import type { Session } from './session';
import { correctionViews, holdViews, subjectViewOf } from './subject-view';
import type { NoticeView, Overview, ResultLine, Snapshot, SubjectView } from './views';

const NOTICES_KEPT = 100;
/** Older ones leave the page, so that its memory does not grow with the years. `expiry report` has them all. */
const COMPLETED_SUBJECTS_KEPT = 30;
const URGENCY = ['waiting', 'window', 'open', 'final'];

export type Refused = Extract<DeadLetter, { type: 'input.rejected' }>;

/** Hears of each event and dead letter once, after the board has taken it. */
export interface Listener {
  onEvent(event: ExpiryEvent, fold: Fold | undefined): void;
  onDeadLetter(letter: Refused): void;
}

/** The operators' view, built from published events alone, and checked as it is built. */
export class Board implements Resumable {
  revision = 0;
  private readonly verifier = new Verifier((event) => this.take(event));
  readonly subjects: Folds;
  private readonly completed: string[] = [];
  private readonly deadLetterIds = new Set<string>();
  private readonly notices: Record<NoticeView['kind'], NoticeView[]> = {
    alert: [],
    refusal: [],
    'dead letter': [],
  };
  private readonly counts = { alert: 0, refusal: 0, 'dead letter': 0 };

  private lastEventAt = '';

  constructor(
    rulebook: Rulebook = CBOT,
    private readonly listener?: Listener,
  ) {
    this.subjects = new Folds(rulebook, 'every member');
  }

  addEvent(line: string, place: string): void {
    this.revision++;
    this.verifier.add(line, place);
  }

  resume(head: ChainHead): void {
    this.verifier.resume(head);
  }

  recall(event: ExpiryEvent): void {
    this.revision++;
    this.verifier.recall(event);
  }

  addDeadLetter(line: string): void {
    let letter;
    try {
      letter = deadLetter.parse(readJson(line));
    } catch {
      return;
    }
    if (letter.type !== 'input.rejected' || this.deadLetterIds.has(letter.id)) return;
    this.revision++;
    this.deadLetterIds.add(letter.id);
    this.note({
      id: letter.id,
      time: letter.time,
      kind: 'dead letter',
      code: letter.data.code,
      message: letter.data.message,
    });
    this.listener?.onDeadLetter(letter);
  }

  verifies(subject: string): boolean {
    return !this.verifier.isAtFault(subject);
  }

  overview(now: Instant = Date.parse(this.lastEventAt)): Overview {
    const faults = [...this.verifier.findings, ...this.verifier.gaps()];
    const subjects = [...this.subjects.values()].map((subject) => {
      const [{ name, opened }, day] = [subject, dayInHand(subject)];
      return {
        name,
        product: opened.product,
        day,
        verifies: this.verifies(name),
        ...readinessOf(subject, day, now),
      };
    });
    // Then the next to fall due first, and of those that are done, the latest.
    subjects.sort(
      ({ day: a, isTonight: aTonight }, { day: b, isTonight: bTonight }) =>
        Number(bTonight) - Number(aTonight) ||
        URGENCY.indexOf(a.phase) - URGENCY.indexOf(b.phase) ||
        compareText(a.cutoffAt, b.cutoffAt) * (a.phase === 'final' ? -1 : 1),
    );
    return {
      subjects,
      holds: [...this.subjects.values()].flatMap(holdViews),
      pending: [...this.subjects.values()].flatMap((subject) =>
        correctionViews(subject).filter(({ status }) => status === 'pending'),
      ),
      notices: Object.values(this.notices)
        .flat()
        .reverse()
        .sort((a, b) => compareText(b.time ?? '', a.time ?? '')),
      counts: { ...this.counts },
      faults: faults.map(({ at, fault }) => `${at} ${fault}`),
    };
  }

  subject(name: string): SubjectView | undefined {
    const fold = this.subjects.get(name);
    return fold && subjectViewOf(fold, this.verifier.subjects.get(name)?.counts.drawsRepeated ?? 0);
  }

  lines(name: string): Iterable<ResultLine> | undefined {
    return this.subjects.get(name)?.lines();
  }

  snapshot(session: Session): Snapshot {
    const subjects = [...this.subjects].flatMap(([name, subject]) => {
      const view = this.subject(name);
      const lines = new LineStore(name);
      for (const line of subject.lines()) lines.put(line);
      return view ? [[name, { view, lines }] as const] : [];
    });
    return {
      session,
      overview: this.overview(Date.parse(session.now)),
      subjects: Object.fromEntries(subjects),
    };
  }

  private take(event: ExpiryEvent): void {
    const { id, type, subject, time, data } = event;
    const fold = this.subjects.take(event);
    this.listener?.onEvent(event, fold);
    if (time > this.lastEventAt) this.lastEventAt = time;
    if (type === 'alert.raised')
      this.note({ id, time, kind: 'alert', subject, code: data.code, message: data.message });
    if (type === 'input.rejected') {
      const sender = data.member === undefined ? '' : ` from ${data.member} ${data.account}`;
      this.note({
        id,
        time,
        kind: 'refusal',
        subject,
        code: data.code,
        message: `${data.inputType} ${data.input}${sender}: ${data.message}`,
      });
    }
    if (type !== 'expiry.completed') return;
    this.completed.push(subject);
    const completedAt = (name: string) => {
      const fold = this.subjects.get(name);
      return (fold && dayInHand(fold).completedAt) ?? '';
    };
    this.completed.sort((a, b) => compareText(completedAt(b), completedAt(a)));
    for (const oldest of this.completed.splice(COMPLETED_SUBJECTS_KEPT)) this.subjects.delete(oldest);
  }

  private note(notice: NoticeView): void {
    const kept = this.notices[notice.kind];
    this.counts[notice.kind]++;
    // Partitions are read one after another, so the latest to arrive need not be the latest to happen.
    kept.splice(kept.findLastIndex(({ time = '' }) => time <= (notice.time ?? time)) + 1, 0, notice);
    if (kept.length > NOTICES_KEPT) kept.shift();
  }
}
