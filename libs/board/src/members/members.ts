import { hash } from 'node:crypto';
import type { EventData, ExpiryEvent } from '#libs/contracts';
import type { Fold } from '#libs/fold';
import { CBOT, compareText, type Instant, type Price, Refusal, type Rulebook, subjectOf } from '#libs/rules';
import { Board, type Listener, type Refused } from '../board';
import { dayView } from '../days';
import type { ResultLine } from '../views';
import { Answers, ownIdOf, refusal, type Request, requestIn } from './answers';
import { positionsIn } from './positions';
import { foreseeInstruction, foreseeThreshold } from './previews';
import type { Answer, MemberView, PositionsView, Preview, SubjectHeading } from './views';

interface Member {
  readonly answers: Answers;
  /** Those in which it has held or sent anything. */
  readonly subjects: Set<string>;
  /** The latest of each product and account. */
  readonly thresholds: Map<string, EventData<'threshold.accepted'>>;
  changes: number;
}

const newMember = (name: string): Member => ({
  answers: new Answers(name),
  subjects: new Set(),
  thresholds: new Map(),
  changes: 0,
});

/** The board, as each member may see it. Every method takes the member first, and gives nothing of any other. */
export class Members implements Listener {
  readonly board: Board;
  private readonly members = new Map<string, Member>();

  constructor(rulebook: Rulebook = CBOT) {
    this.board = new Board(rulebook, this);
  }

  onEvent(event: ExpiryEvent): void {
    const { type, subject, data } = event;
    if (type === 'positions.stated')
      for (const { member } of data.positions) this.touch(member).subjects.add(subject);
    // An alert is for the operators, and may name others. That a short was passed over tells that someone exercised.
    if (type === 'alert.raised' || (type === 'assignment.determined' && data.assigned === 0)) return;
    if (!('member' in data) || data.member === undefined) return;

    const { answers, subjects, thresholds } = this.touch(data.member);
    answers.take(event);
    if (type === 'threshold.accepted') {
      const key = `${data.product} ${data.account}`;
      if (data.receivedAt >= (thresholds.get(key)?.receivedAt ?? '')) thresholds.set(key, data);
    } else if (type !== 'input.rejected') subjects.add(subject);
  }

  onDeadLetter(letter: Refused): void {
    const request = requestIn(letter);
    if (request) this.touch(request.data.member).answers.takeDeadLetter(letter, request);
  }

  answers(member: string): Answers {
    return this.known(member).answers;
  }

  /** A threshold's answer is whole once every open subject of its product has given one. */
  wholeAnswer(member: string, request: Request): Answer | undefined {
    const subjects = request.type === 'threshold.set' ? this.openIn(request.data.product) : [];
    return this.answers(member).toRequest(
      request,
      subjects.map(({ name }) => name),
    );
  }

  /** How many subjects these name in which the member has held and sent nothing. */
  strangeSubjects(member: string, requests: readonly Request[]): number {
    const named = new Set(requests.flatMap(({ data }) => ('expiry' in data ? subjectOf(data) : [])));
    return [...named].filter((name) => !this.known(member).subjects.has(name)).length;
  }

  /** It changes with what the member can see, and with nothing else. */
  revision(member: string): number {
    const seen = JSON.stringify([this.known(member).changes, this.headings(member)]);
    return parseInt(hash('sha256', seen).slice(0, 12), 16);
  }

  summary(member: string): MemberView {
    const thresholds = [...this.known(member).thresholds]
      .filter(([, { minimum }]) => minimum !== '0')
      .sort(([a], [b]) => compareText(a, b))
      .map(([, { input, product, account, minimum }]) => ({
        id: ownIdOf(member, input),
        product,
        account,
        minimum,
      }));
    return { member, subjects: this.headings(member), thresholds };
  }

  positions(member: string, subject?: string, whatIf?: Price): PositionsView {
    const positions = this.subjectsOf(member, subject).flatMap((one) => [
      ...positionsIn(one, member, whatIf),
    ]);
    return { ...this.summary(member), positions };
  }

  /** With no day's final results until all of them are in. */
  *lines(member: string, subject?: string): Generator<ResultLine> {
    for (const fold of this.subjectsOf(member, subject)) {
      for (const line of fold.lines(member)) {
        const { kind, date, quantity, input } = line;
        const isPassedOver = kind === 'assignment' && quantity === 0 && date !== fold.expiryDay;
        const isWhole = kind === 'preliminary' || kind === 'premium' || fold.days.get(date)?.completion;
        if (isWhole && !isPassedOver) yield { ...line, input: input && ownIdOf(member, input) };
      }
    }
  }

  preview(member: string, request: Request, now: Instant): Preview['rows'][number] {
    const { subjects } = this.board;
    const foreseen =
      request.type === 'threshold.set'
        ? foreseeThreshold(subjects, request, now)
        : foreseeInstruction(subjects, request, now);
    if (!(foreseen instanceof Refusal)) return foreseen;
    const { code, reason } = refusal(foreseen.code, foreseen.message);
    return { code, fault: reason };
  }

  private headings(member: string): SubjectHeading[] {
    return this.subjectsOf(member).map((fold) => {
      const { name, opened, mirror, quotes, expiryDay } = fold;
      const hasNotice = ({ date }: { date: string }) =>
        mirror.entries.instructions.some((one) => one.date === date && one.member === member);
      const { date, phase, cutoffAt, finalAt, completedAt } = dayView(
        fold,
        mirror.state.nights.find(hasNotice)?.date ?? expiryDay,
      );
      return {
        name,
        product: opened.product,
        expiry: opened.expiry,
        style: opened.style,
        expiresOn: expiryDay,
        day: { date, phase, cutoffAt, finalAt, completedAt },
        price: quotes.latest(expiryDay)?.view,
        verifies: this.board.verifies(name),
      };
    });
  }

  private subjectsOf(member: string, only?: string): Fold[] {
    const isDone = ({ mirror }: Fold) => Number(mirror.isClosed);
    return [...this.known(member).subjects]
      .flatMap((name) => (name === (only ?? name) && this.board.subjects.get(name)) || [])
      .sort(
        (a, b) =>
          isDone(a) - isDone(b) ||
          compareText(a.expiryDay, b.expiryDay) * (isDone(a) ? -1 : 1) ||
          compareText(a.name, b.name),
      );
  }

  private openIn(product: string): Fold[] {
    return [...this.board.subjects.values()].filter(
      ({ opened, mirror }) => opened.product === product && !mirror.isClosed,
    );
  }

  private known(name: string): Member {
    return this.members.get(name) ?? newMember(name);
  }

  private touch(name: string): Member {
    const member = this.known(name);
    this.members.set(name, member);
    member.changes++;
    return member;
  }
}
