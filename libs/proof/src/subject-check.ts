import type { EventData, ExpiryEvent } from '#libs/contracts';
import {
  coinsFor,
  decimal,
  draw,
  DRAW_VERSION,
  drawCommitment,
  exercisedQuantity,
  formatPrice,
  isInTheMoney,
  type Money,
  subjectOf,
  underlyingPrice,
  ZERO,
} from '#libs/rules';
import { type Draw, mismatch, NightCheck } from './night-check';
import { Standing } from './standing';
import type { Report } from './stream';

type EventOf<Type> = Extract<ExpiryEvent, { type: Type }>;

/** All that can still happen to a subject once it has completed. */
const AFTER_COMPLETION: readonly ExpiryEvent['type'][] = ['input.rejected', 'alert.raised'];

/** Holds one subject's events, taken in sequence, to the rules. */
export class SubjectCheck {
  readonly counts = { events: 1, legs: 0, drawsRepeated: 0 };
  completed = false;
  private readonly standing: Standing;
  private night: NightCheck | undefined;
  private digest = '';
  private readonly finishedDays = new Set<string>();
  private draws: Draw[] = [];
  private premium: { id: string; sum: Money } | undefined;
  private last: ExpiryEvent;

  constructor(
    opened: EventOf<'expiry.opened'>,
    private readonly report: Report,
  ) {
    this.standing = new Standing(opened.data);
    this.last = opened;
    if (opened.sequence !== 1 || subjectOf(opened.data) !== opened.subject)
      report(opened.id, 'does not open this subject');
  }

  /** Draws made before the expiry, which cannot be repeated until it publishes the key. */
  get drawsAwaitingKey(): number {
    return this.draws.length;
  }

  take(event: ExpiryEvent): void {
    const { id, type, data } = event;
    this.counts.events++;
    if (event.time < this.last.time) this.report(id, 'is earlier than the event before it');
    this.last = event;
    if (type === 'expiry.opened' || (this.completed && !AFTER_COMPLETION.includes(type))) {
      return this.report(id, `cannot come at this point in a subject's life`);
    }
    if ('product' in data && subjectOf(data) !== event.subject) this.report(id, 'names another subject');
    this.standing.take(event);

    if (type === 'premium.determined')
      this.premium = { id, sum: (this.premium?.sum ?? ZERO).plus(data.amount) };
    else this.checkPremium();
    if (type === 'exercise.determined') this.checkExercise(id, data);
    if (type === 'futures-leg.created') this.counts.legs++;
    if (type === 'assignment.determined' || type === 'futures-leg.created') this.nightOn(event).take(event);
    if (type === 'exercise.determined' && data.stage === 'final') this.nightOn(event).take(event);
    if (type === 'exercise-day.completed' || type === 'expiry.completed') this.closeNight(event);
    if (type === 'expiry.completed') this.repeatDraws(event);
  }

  finish(): void {
    this.checkPremium();
    const { subject, sequence } = this.last;
    if (this.night)
      this.report(
        `${subject}/${sequence + 1}`,
        `is missing: the results of ${this.night.date} break off before their end`,
      );
  }

  private checkPremium(): void {
    if (this.premium && !this.premium.sum.isZero()) {
      this.report(this.premium.id, `ends a day whose premium sums to ${this.premium.sum.toFixed(2)}, not 0`);
    }
    this.premium = undefined;
  }

  private checkExercise(id: string, data: EventData<'exercise.determined'>): void {
    const settlements = this.standing.settlementsOn(data.date);
    if (!settlements) return this.report(id, `comes before the settlements of ${data.date}`);
    const price = underlyingPrice(settlements);
    const inTheMoney = isInTheMoney({ right: data.right, strike: decimal(data.strike) }, price);
    const instruction = this.standing.instructionFor(data, data.date);
    const expected = {
      exercised: exercisedQuantity(
        data.long,
        inTheMoney && data.date === this.standing.expiryDay,
        instruction,
      ),
      basis: instruction?.basis ?? 'automatic',
      input: instruction?.input,
      underlyingPrice: formatPrice(price),
      inTheMoney,
    };
    const fault = mismatch(expected, data);
    if (fault) this.report(id, `is not what the prices and instructions give: ${fault}`);
  }

  private nightOn({ id, data: { date } }: { id: string; data: { date: string } }): NightCheck {
    if (!this.night && this.finishedDays.has(date))
      this.report(id, `starts a second final processing for ${date}`);
    return (this.night ??= new NightCheck(date, this.digest, this.standing, this.report));
  }

  private closeNight(event: EventOf<'exercise-day.completed' | 'expiry.completed'>): void {
    const night = this.nightOn(event);
    night.close(event.id, event.data);
    this.draws = [...this.draws, ...[...night.draws.values()].filter(({ shorts }) => shorts.length > 0)];
    this.finishedDays.add(night.date);
    this.digest = event.data.digest;
    this.night = undefined;
  }

  private repeatDraws({ id, subject, data: { drawKey } }: EventOf<'expiry.completed'>): void {
    const { opened } = this.standing;
    const draws = this.draws.splice(0);
    this.completed = true;
    if (opened.drawVersion !== DRAW_VERSION)
      return this.report(
        id,
        `ends a draw of version ${opened.drawVersion}, which this release cannot repeat`,
      );
    if (drawCommitment(drawKey) !== opened.drawCommitment)
      return this.report(id, 'has a draw key that is not the one committed to');

    for (const { date, series, exercised, shorts, assigned, sequences } of draws) {
      // Already reported when its day closed.
      if (exercised > shorts.reduce((a, b) => a + b, 0)) continue;
      this.counts.drawsRepeated++;
      draw(shorts, exercised, coinsFor(drawKey, date, series)).forEach((expected, index) => {
        if (assigned[index] === expected) return;
        this.report(
          `${subject}/${sequences[index]}`,
          `assigns ${assigned[index]}, but the draw gives ${expected}`,
        );
      });
    }
  }
}
