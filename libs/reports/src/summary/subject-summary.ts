import type { ExpiryEvent } from '#libs/contracts';
import { grouped } from '#libs/figures';
import { accountName, chicago, type Fold, stakeOf, tell } from '#libs/fold';
import { compareText, formatMoney, type Money, ZERO } from '#libs/rules';
import { DaySummary } from './day-summary';
import { Section } from './section';

export class SubjectSummary {
  private readonly days = new Map<string, DaySummary>();
  private readonly premium = new Map<string, Money>();
  private readonly story = new Section('Instructions and corrections', [
    'Chicago time',
    'Input',
    'What happened',
  ]);
  private readonly alerts = new Section('Alerts', ['Chicago time', 'Code', 'Message']);

  constructor(private readonly fold: Fold) {}

  add(event: ExpiryEvent): void {
    const told = tell(event);
    if (told) this.story.add(() => [chicago(event.time), ...told]);

    const { type, data } = event;
    if (type === 'alert.raised')
      this.alerts.add(() => [chicago(event.time), data.code, data.message + stakeOf(data)]);
    if (type === 'premium.determined') {
      const sum = this.premium.get(accountName(data)) ?? ZERO;
      this.premium.set(accountName(data), sum.plus(data.amount));
    }
    if (type === 'assignment.determined') this.day(data).addAssignment(data);
    if (type === 'futures-leg.created') this.day(data).addLeg(data, this.fold);
  }

  lines(): string[] {
    const { name, opened, mirror, days } = this.fold;
    const { style, lastTradingDay } = opened;
    const kind = `${style === 'european' ? 'European' : 'American'} options${opened.unit ? ` in ${opened.unit}` : ''}, last trading day ${lastTradingDay}`;
    const premium = new Section('Premium, over all days', ['Account', '>Collects $']);
    for (const [account, sum] of [...this.premium].sort(([a], [b]) => compareText(a, b))) {
      premium.add(() => [account, grouped(formatMoney(sum))]);
    }
    return [
      `${name}: ${kind}, ${mirror.isClosed ? 'completed' : 'not completed'}`,
      ...this.story.lines(),
      ...this.alerts.lines(),
      ...premium.lines(),
      ...[...days.values()].flatMap((day) => this.day(day).lines(this.fold, day)),
    ];
  }

  private day({ date }: { date: string }): DaySummary {
    const day = this.days.get(date) ?? new DaySummary();
    this.days.set(date, day);
    return day;
  }
}
