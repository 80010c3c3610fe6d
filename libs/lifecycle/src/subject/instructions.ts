import type { EventData, InputOf } from '#libs/contracts';
import {
  type Account,
  accountKey,
  type Day,
  dayOf,
  decimal,
  describeInstant,
  isInTheMoney,
  Refusal,
  seriesName,
  underlyingPrice,
  type WrittenSeries,
} from '#libs/rules';
import { checkSeries } from './checks';
import { ensureNight, isExpiry, recentExerciseDays } from './nights';
import { settlementsOn } from './settlements';
import type { StandingInstruction } from '../stored';
import type { Events, Outcome, Subject } from './subject';

export type Request = Omit<StandingInstruction, 'basis'>;
type Warnings = EventData<'instruction.accepted'>['warnings'];

export function instructionKey(date: Day, series: WrittenSeries, account: Account): string {
  return `${date}/${seriesName(series)}/${accountKey(account)}`;
}

export function requestOf(
  { id, data }: InputOf<'instruction.submitted' | 'correction.requested'>,
  date: Day,
): Request {
  const { right, strike, member, account, action, quantity } = data;
  return { input: id, date, right, strike, member, account, action, quantity };
}

export function describeRequest(subject: Subject, request: Request) {
  const { product, expiry } = subject.terms;
  const { input, right, strike, member, account, date, action, quantity } = request;
  return { input, product, expiry, right, strike, member, account, date, action, quantity };
}

/** What looks wrong on what is known now. Trades and prices may yet make it right. */
export function warningsFor(subject: Subject, request: Request): Warnings {
  const warnings: Warnings = [];
  if (request.quantity > subject.positions.of(request, request).long) warnings.push('exceeds-position');
  const settlements = settlementsOn(subject, request.date);
  if (settlements && request.action === 'exercise' && request.quantity > 0) {
    const series = { right: request.right, strike: decimal(request.strike) };
    if (!isInTheMoney(series, underlyingPrice(settlements))) warnings.push('out-of-the-money');
  }
  return warnings;
}

/** Only the expiry exercises anything automatically, so only then is there anything to abandon. */
export function checkAction(subject: Subject, { action, date }: Request): Refusal | undefined {
  if (action === 'exercise' || isExpiry(subject, { date })) return undefined;
  const { expiryDay } = subject.state;
  return new Refusal(
    'not-expiry-day',
    `${subject.name} can be abandoned only on its last trading day, ${expiryDay}`,
  );
}

/** The latest instruction for an account and series replaces any before it. */
export function putInForce({ books }: Subject, request: Request, basis: StandingInstruction['basis']): void {
  const { input, date, right, strike, member, account, action, quantity } = request;
  const key = instructionKey(date, request, request);
  if (quantity === 0 && basis === 'instruction') books.instructions.remove(key);
  else books.instructions.set(key, { input, date, right, strike, member, account, action, quantity, basis });
}

/** Takes a day's instructions out of force. */
export function withdrawInstructions({ books }: Subject, date: Day): StandingInstruction[] {
  const withdrawn = books.instructions.values().filter((instruction) => instruction.date === date);
  for (const instruction of withdrawn)
    books.instructions.remove(instructionKey(date, instruction, instruction));
  return withdrawn;
}

/** 10N02.A: notice must reach the Clearing House by the cutoff, on a day when the option can be exercised. */
function dayTakingInstructions(subject: Subject): Day | Refusal {
  const { name, now, terms, state } = subject;
  const days = recentExerciseDays(subject);
  const running = days.find(({ cutoffAt }) => now <= cutoffAt);
  if (running) return running.date;
  const latest = days.at(-1);
  if (latest && (latest.date === dayOf(now) || isExpiry(subject, latest))) {
    const cutoff = describeInstant(latest.cutoffAt);
    return new Refusal(
      'late',
      `received at ${describeInstant(now)}, after the cutoff at ${cutoff} (10N02.A)`,
    );
  }
  return new Refusal(
    'not-expiry-day',
    terms.style === 'european'
      ? `${name} takes instructions only on its last trading day, ${state.expiryDay} (10N02.A)`
      : `${name} takes instructions only on a business day, and ${dayOf(now)} is not one`,
  );
}

function* accept(subject: Subject, request: Request): Events {
  yield* ensureNight(subject, request.date);
  putInForce(subject, request, 'instruction');
  const warnings = warningsFor(subject, request);
  yield subject.emit('instruction.accepted', { ...describeRequest(subject, request), warnings });
}

export function submitInstruction(subject: Subject, input: InputOf<'instruction.submitted'>): Outcome {
  const date = checkSeries(input.data, subject.terms) ?? dayTakingInstructions(subject);
  if (date instanceof Refusal) return date;
  const request = requestOf(input, date);
  return checkAction(subject, request) ?? accept(subject, request);
}
