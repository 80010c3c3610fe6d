import type { EventData, ExpiryEvent } from '#libs/contracts';
import { grouped } from '#libs/figures';
import { compareText, formatMoney, type Money, seriesName, ZERO } from '#libs/rules';
import { accountName, chicago } from '../names';
import { DaySummary } from './day-summary';
import { Section } from './section';

type Request = Omit<EventData<'instruction.accepted'>, 'warnings'>;

function describeRequest(request: Request): string {
  return `${accountName(request)} to ${request.action} ${grouped(request.quantity)} of the ${seriesName(request)}`;
}

function warned(warnings: readonly string[]): string {
  return warnings.length > 0 ? ` (warning: ${warnings.join(', ')})` : '';
}

function stakeOf({ dollars }: EventData<'alert.raised'>): string {
  return dollars === undefined ? '' : ` ($${grouped(dollars)} at stake)`;
}

/** A line of the night's story: the input concerned, and what became of it. */
function tell({ type, data }: ExpiryEvent): [string, string] | undefined {
  switch (type) {
    case 'instruction.accepted':
      return [
        data.input,
        `instruction: ${describeRequest(data)}${data.replaces === undefined ? '' : `, in place of ${data.replaces}`}${warned(data.warnings)}`,
      ];
    case 'threshold.accepted':
      return [
        data.input,
        `threshold: ${accountName(data)} ${data.minimum === '0' ? 'has none' : `abandons under ${data.minimum}`}`,
      ];
    case 'correction.pending':
      return [
        data.input,
        `correction asked (${data.reason}): ${describeRequest(data)}${warned(data.warnings)}`,
      ];
    case 'correction.accepted':
    case 'correction.declined':
      return [data.input, `${type.replace('.', ' ')} by ${data.by}`];
    case 'correction.lapsed':
      return [data.input, 'correction lapsed undecided'];
    case 'input.rejected':
      return [
        data.input,
        `refused as ${data.code}: ${data.inputType}${data.member === undefined ? '' : ` from ${data.member}`}`,
      ];
    case 'expiry.rescheduled':
    case 'expiry.postponed':
      return [data.input, `cutoff now ${chicago(data.cutoffAt)}, final processing ${chicago(data.finalAt)}`];
    case 'trade.reviewed':
      return [
        data.input,
        `review of trade ${data.trade}: ${data.outcome === 'stands' ? 'stands at' : 'adjusted to'} ${data.price}`,
      ];
    case 'hold.ended':
      return [
        data.input ?? '',
        `${data.code} ${data.by === undefined ? 'is mended' : `released by ${data.by}`}`,
      ];
    case 'expiry.cutoff-reached':
      return ['', 'cutoff'];
    case 'exercise-day.completed':
    case 'expiry.completed':
      return ['', 'final processing'];
    default:
      return undefined;
  }
}

export class SubjectSummary {
  private isComplete = false;
  private readonly days = new Map<string, DaySummary>();
  private readonly premium = new Map<string, Money>();
  private readonly story = new Section('Instructions and corrections', [
    'Chicago time',
    'Input',
    'What happened',
  ]);
  private readonly alerts = new Section('Alerts', ['Chicago time', 'Code', 'Message']);

  constructor(
    private readonly name: string,
    private readonly opened: EventData<'expiry.opened'>,
  ) {}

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
    if (type === 'expiry.cutoff-reached') this.day(data).settlements = data.settlements;
    if (type === 'exercise.determined' || type === 'exercise.restated') this.day(data).addExercise(data);
    if (type === 'assignment.determined') this.day(data).addAssignment(data);
    if (type === 'futures-leg.created') this.day(data).addLeg(data);
    if (type === 'exercise-day.completed' || type === 'expiry.completed') this.day(data).totals = data;
    if (type === 'expiry.completed') this.isComplete = true;
  }

  lines(): string[] {
    const { style, lastTradingDay } = this.opened;
    const kind = `${style === 'european' ? 'European' : 'American'} options, last trading day ${lastTradingDay}`;
    const premium = new Section('Premium, over all days', ['Account', '>Collects $']);
    for (const [account, sum] of [...this.premium].sort(([a], [b]) => compareText(a, b))) {
      premium.add(() => [account, grouped(formatMoney(sum))]);
    }
    return [
      `${this.name}: ${kind}, ${this.isComplete ? 'completed' : 'not completed'}`,
      ...this.story.lines(),
      ...this.alerts.lines(),
      ...premium.lines(),
      ...[...this.days.values()].flatMap((day) => day.lines()),
    ];
  }

  private day({ date }: { date: string }): DaySummary {
    const day = this.days.get(date) ?? new DaySummary(date);
    this.days.set(date, day);
    return day;
  }
}
