import { type EventData, type EventOf, type ExpiryEvent, values } from '#libs/contracts';
import type { Day } from '#libs/rules';
import { mismatch } from './mismatch';
import type { Report } from './stream';

interface Night {
  cutoffAt: string;
  finalAt: string;
  isCutOff: boolean;
  /** When it was opened. One that is opened after its cutoff reaches that at once. */
  readonly openedAt: string;
}

const later = (a: string, b: string) => (a > b ? a : b);

/** Holds each of a subject's events to the deadlines of its day, and each correction to its request (10N02.A, 10N04). */
export class Timing {
  private readonly nights = new Map<Day, Night>();
  private readonly finished = new Set<Day>();
  private readonly pending = new Map<string, EventData<'correction.lapsed'>>();
  private readonly instructions = new Set<string>();
  private readonly holds = new Set<string>();
  private readonly isEuropean: boolean;

  constructor(
    { id, time, data }: EventOf<'expiry.opened'>,
    private readonly report: Report,
  ) {
    this.isEuropean = data.style === 'european';
    this.open(id, time, { ...data, date: data.lastTradingDay });
  }

  take(event: ExpiryEvent): void {
    const { id, type, time, data } = event;
    switch (type) {
      case 'exercise-day.opened':
        if (this.isEuropean || this.nights.has(data.date))
          this.report(id, `cannot open ${data.date} for exercise`);
        return this.open(id, time, data);
      case 'expiry.postponed':
        if (!this.nights.delete(data.from)) this.report(id, `postpones ${data.from}, which is not open`);
        return this.nights.has(data.date) ? undefined : this.open(id, time, data);
      case 'expiry.rescheduled':
        return this.reschedule(event);
      case 'expiry.cutoff-reached':
        return this.cutOff(event);
      case 'instruction.accepted': {
        const night = this.nightOf(event);
        if (night && (night.isCutOff || time > night.cutoffAt))
          this.report(id, 'takes an instruction after the cutoff');
        const key = JSON.stringify([data.member, data.input]);
        if (this.instructions.has(key)) this.report(id, 'repeats an instruction');
        return void this.instructions.add(key);
      }
      case 'threshold.accepted':
        // The expiry is the last night.
        if ([...this.nights.values()].every((night) => night.isCutOff || data.receivedAt > night.cutoffAt))
          this.report(id, 'takes a threshold after the cutoff');
        return;
      case 'settlement.accepted':
        return void this.nightOf(event);
      case 'correction.pending':
      case 'correction.accepted':
      case 'correction.declined':
      case 'correction.lapsed':
        return this.correct(event);
      case 'exercise.determined':
      case 'exercise.restated':
        return data.stage === 'final' ? this.inFinalProcessing(event) : this.inWindow(event);
      case 'assignment.determined':
      case 'futures-leg.created':
        return this.inFinalProcessing(event);
      case 'exercise-day.completed':
      case 'expiry.completed':
        return this.finish(event);
      case 'alert.raised':
        return values.holdCode.safeParse(data.code).success ? void this.holds.add(data.code) : undefined;
      case 'hold.ended':
        return this.holds.delete(data.code) ? undefined : this.report(id, 'ends a hold that was not raised');
      default:
        return;
    }
  }

  private open(
    id: string,
    time: string,
    { date, cutoffAt, finalAt }: EventData<'exercise-day.opened'>,
  ): void {
    if (this.finished.has(date)) this.report(id, `opens ${date} again`);
    if (finalAt < cutoffAt) this.report(id, 'has final processing before the cutoff');
    this.nights.set(date, { cutoffAt, finalAt, isCutOff: false, openedAt: time });
  }

  private nightOf({ id, data: { date } }: { id: string; data: { date: Day } }): Night | undefined {
    const night = this.nights.get(date);
    if (!night) this.report(id, `is dated ${date}, which is not open`);
    return night;
  }

  private reschedule(event: EventOf<'expiry.rescheduled'>): void {
    const { id, time, data } = event;
    const night = this.nightOf(event);
    if (!night) return;
    const hasPassed = night.isCutOff || data.cutoffAt < time;
    if (data.cutoffAt !== night.cutoffAt && hasPassed) this.report(id, 'moves a cutoff from or to the past');
    if (data.finalAt < data.cutoffAt) this.report(id, 'has final processing before the cutoff');
    Object.assign(night, { cutoffAt: data.cutoffAt, finalAt: data.finalAt });
  }

  private cutOff(event: EventOf<'expiry.cutoff-reached'>): void {
    const night = this.nightOf(event);
    if (!night) return;
    const due = later(night.cutoffAt, night.openedAt);
    if (night.isCutOff || event.time !== due)
      this.report(event.id, `is not the cutoff, which falls once, at ${due}`);
    night.isCutOff = true;
  }

  private inWindow(event: { id: string; data: { date: Day } }): void {
    if (this.nightOf(event)?.isCutOff === false) this.report(event.id, 'comes before the cutoff');
  }

  private correct(event: Extract<ExpiryEvent, { type: `correction.${string}` }>): void {
    const { id, type, data } = event;
    const { input, right, strike, member, account, date, action, quantity, reason, product, expiry } = data;
    const request = this.pending.get(input);
    this.inWindow(event);
    if (type === 'correction.pending') {
      if (request) this.report(id, 'repeats a correction');
      this.pending.set(input, {
        input,
        product,
        expiry,
        right,
        strike,
        member,
        account,
        date,
        action,
        quantity,
        reason,
      });
      return;
    }
    const fault = request ? mismatch(request, data) : 'none is pending';
    if (fault) this.report(id, `is not the correction that was asked for: ${fault}`);
    this.pending.delete(input);
  }

  private inFinalProcessing(event: { id: string; time: string; data: { date: Day } }): void {
    const night = this.nightOf(event);
    if (night && (!night.isCutOff || event.time < night.finalAt))
      this.report(event.id, 'comes before final processing is due');
  }

  private finish(event: EventOf<'exercise-day.completed' | 'expiry.completed'>): void {
    const { date } = event.data;
    this.inFinalProcessing(event);
    for (const [input, request] of this.pending) {
      if (request.date !== date) continue;
      this.report(event.id, `ends a day on which correction ${input} is neither decided nor lapsed`);
      this.pending.delete(input);
    }
    if (event.type === 'expiry.completed' && event.data.exercised > 0 && this.holds.size > 0)
      this.report(event.id, `completes while it is held as ${[...this.holds].join(' and ')}`);
    this.instructions.clear();
    this.nights.delete(date);
    this.finished.add(date);
  }
}
