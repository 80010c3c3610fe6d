import type { EventData, ExpiryEvent } from '#libs/contracts';
import { grouped, legLabel } from '#libs/figures';
import type { Fold } from '#libs/fold';
import { type Account, contractName, describeInstant, seriesName, type WrittenSeries } from '#libs/rules';

type Opened = EventData<'expiry.opened'>;

function explainExercise(data: EventData<'exercise.determined'>, opened: Opened, expiring: boolean): string {
  const { underlyingPrice, strike, right, inTheMoney, long, exercised, basis, input, stage } = data;
  const relation = underlyingPrice === strike ? 'at' : inTheMoney === (right === 'call') ? 'above' : 'below';
  const money = `The ${opened.underlying.length > 1 ? 'spread' : 'future'} is ${underlyingPrice}, ${relation} the strike, so the ${right} is ${inTheMoney ? '' : 'not '}in the money`;
  const rule =
    expiring && inTheMoney
      ? 'all is exercised but what is abandoned'
      : 'only what is instructed is exercised';
  const cause =
    input === undefined
      ? 'with no instruction'
      : `under ${basis} ${input}${basis === 'threshold' ? ', which asks for more than that' : ''}`;
  return `${money}. ${expiring ? 'At expiry' : 'Before expiry'} ${rule} (10N02.A): long ${grouped(long)}, ${cause}, exercises ${grouped(exercised)} (${stage}).`;
}

function explainLeg(leg: EventData<'futures-leg.created'>, { underlying, legPricing }: Opened): string {
  const [nearby = leg] = underlying;
  const first = legLabel(nearby, underlying);
  const pricing =
    underlying.length === 1
      ? 'the strike (10A02)'
      : contractName(leg) === contractName(nearby)
        ? 'its settlement (10N02.B)'
        : `the settlement of ${first} ${legPricing === 'as-filed' ? 'plus' : 'minus'} the strike (10N02.B)`;
  const marked = leg.variation.startsWith('-')
    ? `pays $${grouped(leg.variation.slice(1))}`
    : `collects $${grouped(leg.variation)}`;
  return `By ${leg.origin} it ${leg.side}s ${grouped(leg.quantity)} ${leg.future} ${leg.month} at ${leg.price}, ${pricing}. Marked to ${leg.settlement} it ${marked} (Rule 814).`;
}

/** One account's story in one series, told as the subject's events go by. */
export class Story {
  readonly lines: string[] = [];
  found = false;
  /** Its draw can be told only once every short position in the series has gone by. */
  private assignment: EventData<'assignment.determined'> | undefined;

  constructor(private readonly holding: Account & WrittenSeries) {}

  take(event: ExpiryEvent, fold: Fold): void {
    const { type, data } = event;
    const inSeries =
      'right' in data && data.right === this.holding.right && data.strike === this.holding.strike;
    const isOwn = (named: object) =>
      'account' in named &&
      named.account === this.holding.account &&
      Reflect.get(named, 'member') === this.holding.member;
    const held = inSeries && type === 'positions.stated' && data.positions.find(isOwn);
    const own = isOwn(data) && (inSeries || 'minimum' in data);
    const tell = (text: string | undefined) =>
      text && this.lines.push(`${describeInstant(Date.parse(event.time))}  ${text}`);
    this.found ||= inSeries && (own || Boolean(held));

    if (inSeries && type === 'assignment.determined') {
      if (own) this.assignment = data;
      return;
    }
    tell(this.explainDraw(fold));
    if (held) tell(`It holds ${grouped(held.long)} long and ${grouped(held.short)} short.`);
    tell(own ? this.explainOwn(event, fold) : this.explainSubject(event, fold));
  }

  private explainDraw({ days }: Fold): string | undefined {
    const own = this.assignment;
    const { exercised = 0, short = 0 } =
      days.get(own?.date ?? '')?.series.get(seriesName(this.holding)) ?? {};
    this.assignment = undefined;
    return (
      own &&
      `${grouped(exercised)} exercises were drawn at random among the series' ${grouped(short)} short contracts (10N02.B): short ${grouped(own.short)}, it is assigned ${grouped(own.assigned)}.`
    );
  }

  private explainOwn({ type, data }: ExpiryEvent, { opened, expiryDay }: Fold): string | undefined {
    switch (type) {
      case 'instruction.accepted':
        return `Instruction ${data.input}, to ${data.action} ${grouped(data.quantity)}, is accepted${data.sentBy === undefined ? '' : ` from ${data.sentBy}`}${data.replaces === undefined ? '' : ` in place of ${data.replaces}`}${data.warnings.map((warning) => `, with the warning ${warning}`).join('')}.`;
      case 'threshold.accepted':
        return data.minimum === '0'
          ? `Threshold ${data.input} ends the account's threshold.`
          : `Threshold ${data.input} is accepted: what is in the money by less than ${data.minimum} at the expiry is abandoned (10N02.A).`;
      case 'correction.pending':
        return `Correction ${data.input}, to ${data.action} ${grouped(data.quantity)}, is asked for: ${data.reason} (10N04).`;
      case 'correction.accepted':
      case 'correction.declined':
        return `Correction ${data.input} is ${type.slice('correction.'.length)} by ${data.by}.`;
      case 'correction.lapsed':
        return `Correction ${data.input} lapses undecided.`;
      case 'input.rejected':
        return `Input ${data.input} is refused as ${data.code}: ${data.message}.`;
      case 'exercise.determined':
        return explainExercise(data, opened, data.date === expiryDay);
      case 'exercise.restated':
        return `The result is restated. ${explainExercise(data, opened, data.date === expiryDay)}`;
      case 'futures-leg.created':
        return explainLeg(data, opened);
      default:
        return undefined;
    }
  }

  private explainSubject({ type, data }: ExpiryEvent, { opened }: Fold): string | undefined {
    switch (type) {
      case 'expiry.opened':
        return `The subject opens, to expire on ${data.lastTradingDay}${data.unit ? `, with prices in ${data.unit}` : ''}. The draw is committed to as ${data.drawCommitment}.`;
      case 'expiry.postponed':
        return `The futures did not open on ${data.from}, so that day moves to ${data.date} (10A01.I.5).`;
      case 'settlement.accepted':
        return `${data.future} ${data.month} settles at ${data.price}.`;
      case 'expiry.cutoff-reached':
        return `The cutoff falls${data.settlements.map((listed) => `, ${legLabel(listed, opened.underlying)} at ${listed.price}`).join('')}.`;
      case 'expiry.completed':
        return `The expiry completes. The draw key is ${data.drawKey}.`;
      default:
        return undefined;
    }
  }
}
