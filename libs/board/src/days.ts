import { type ExpiryEvent, values } from '#libs/contracts';
import { compareText } from '#libs/rules';
import type { DayView } from './views';

const WAITS = ['settlement-missing', 'open-interest-mismatch', 'earlier-day-waiting'];

/** Where each of a subject's days stands, as its events tell it. */
export class Days {
  private readonly days = new Map<string, DayView>();
  private alertedAt = '';
  /** By day, the message of the last alert that its prices are missing. */
  private readonly priceAlerts = new Map<string, string>();

  /** The earliest that is not final, or else the last. */
  get current(): DayView | undefined {
    return this.unfinished()[0] ?? this.days.get([...this.days.keys()].sort().at(-1) ?? '');
  }

  on(date: string): DayView | undefined {
    return this.days.get(date);
  }

  /** In date order. */
  unfinished(): DayView[] {
    return [...this.days.values()]
      .filter(({ phase }) => phase !== 'final')
      .sort((a, b) => compareText(a.date, b.date));
  }

  take({ type, time, data }: ExpiryEvent): void {
    if (type === 'expiry.opened') return this.schedule({ ...data, date: data.lastTradingDay });
    if (type === 'expiry.postponed') this.days.delete(data.from);
    if (type === 'exercise-day.opened' || type === 'expiry.postponed') return this.schedule(data);
    const day = 'date' in data && data.date !== undefined ? this.days.get(data.date) : undefined;
    if (!day) return;

    if (type === 'expiry.cutoff-reached') day.phase = 'window';
    if (type === 'expiry.rescheduled') {
      Object.assign(day, { cutoffAt: data.cutoffAt, finalAt: data.finalAt });
      if (day.phase === 'waiting' && data.finalAt > time) day.phase = 'window';
    }
    if (type === 'alert.raised' && WAITS.includes(data.code)) {
      // Each time, the engine names all that it waits for.
      day.waitingFor = [...(time === this.alertedAt ? day.waitingFor : []), data.message];
      this.alertedAt = time;
      if (data.code === 'settlement-missing') this.priceAlerts.set(day.date, data.message);
      if (time >= day.finalAt) day.phase = 'waiting';
    }
    const isHold = type === 'alert.raised' && values.holdCode.safeParse(data.code).success;
    if (isHold && day.phase === 'window' && time >= day.finalAt) day.phase = 'waiting';
    if (type === 'exercise.determined' && day.waitingFor.length > 0) {
      day.waitingFor = day.waitingFor.filter((message) => message !== this.priceAlerts.get(day.date));
    }
    if (type === 'exercise-day.completed' || type === 'expiry.completed') {
      Object.assign(day, { phase: 'final', completedAt: time, waitingFor: [] });
    }
  }

  private schedule({ date, cutoffAt, finalAt }: Pick<DayView, 'date' | 'cutoffAt' | 'finalAt'>): void {
    this.days.set(date, { phase: 'open', waitingFor: [], ...this.days.get(date), date, cutoffAt, finalAt });
  }
}
