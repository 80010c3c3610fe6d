import type { DataOf, InputOf } from '#libs/contracts';
import {
  type Account,
  afterChange,
  afterTrade,
  checkPremium,
  type Day,
  decimal,
  dollarsPerContract,
  type Instant,
  type Position,
  Refusal,
  type Side,
  type TradePrice,
  wholeCents,
} from '#libs/rules';
import type { Referent } from '../../fact';
import { noteHolding } from '../controls/holds';
import { isGross } from '../controls/register';
import { forgetTrade, noteTrade } from '../controls/traded-strikes';
import { alertIfConverted } from '../positions/conversions';
import { move } from '../positions/movements';
import type { Events, Outcome, Subject } from '../subject';
import { checkOpen, checkTrade } from './checks';
import { checkPremiumLimit } from './option-settlements';
import { perTerms } from './per-terms';
import { payPremium } from './premium';
import { checkListed } from './strikes';
import { bookingDateOf, checkTradedInTime } from './trade-dates';

type Trade = DataOf<'trade.executed'>;

export interface LiveTrade {
  readonly id: string;
  readonly trade: Trade;
  readonly receivedAt: Instant;
  /** After any adjustment. */
  readonly price: TradePrice;
}

/** In cents of a dollar. */
const centsPerContract = perTerms((price: string, terms) =>
  wholeCents(dollarsPerContract({ premium: price }, terms)),
);

function costOf({ terms }: Subject, price: TradePrice): bigint {
  return price.premium === undefined
    ? wholeCents(dollarsPerContract(price, terms))
    : centsPerContract(price.premium, terms);
}

function bookSide(
  subject: Subject,
  trade: Trade,
  account: Account,
  side: Side,
  quantity: number,
  date: Day,
): void {
  const bought = side === 'long' ? quantity : 0;
  const change = isGross(subject, account)
    ? (held: Position) => afterChange(held, side, quantity)
    : (held: Position) => afterTrade(held, side === 'long' ? quantity : -quantity);
  move(subject, trade, account, { date, bought, change });
}

/** A bust is a transfer of minus the quantity, on the trade's own date. */
function transfer(subject: Subject, { id, trade, price, receivedAt }: LiveTrade, quantity: number): void {
  const date = bookingDateOf(subject, trade, receivedAt);
  bookSide(subject, trade, trade.buyer, 'long', quantity, date);
  bookSide(subject, trade, trade.seller, 'short', quantity, date);
  const cents = costOf(subject, price);
  payPremium(subject, trade, cents * BigInt(quantity), date);
  if (quantity > 0) noteTrade(subject, trade, id, date, cents);
  else forgetTrade(subject, trade, id);
}

/** The trade that an input names, if it was booked, has not been busted, and can still be changed. */
export function liveTrade(subject: Subject, id: string, referent: Referent | undefined): LiveTrade | Refusal {
  const closed = checkOpen(subject);
  if (closed) return closed;
  const amendment = subject.entries.amendments.get(id);
  // A refusal that follows from the trade alone is not stored, so that check is made again.
  if (
    referent?.input.type !== 'trade.executed' ||
    referent.isRefused ||
    amendment?.refused ||
    checkTrade(referent.input.data, subject.terms)
  ) {
    return new Refusal('unknown-trade', `trade "${id}" was refused, so it was never booked`);
  }
  if (amendment?.busted) return new Refusal('already-busted', `trade "${id}" has already been busted`);
  return { id, trade: referent.input.data, receivedAt: referent.at, price: amendment ?? referent.input.data };
}

/** A matched trade is booked even where it breaches a limit or is in an unlisted strike. */
export function bookTrade(subject: Subject, input: InputOf<'trade.executed'>): Outcome {
  const { data } = input;
  const refusal = checkOpen(subject) ?? checkTrade(data, subject.terms);
  if (refusal) return refusal;
  const late = checkTradedInTime(subject, data);
  if (late) {
    subject.entries.amendments.set(input.id, { busted: false, refused: true });
    return late;
  }
  transfer(subject, { id: input.id, trade: data, price: data, receivedAt: subject.now }, data.quantity);
  return [checkListed(subject, input), checkPremiumLimit(subject, input)].filter(
    (alert) => alert !== undefined,
  );
}

function* undo(subject: Subject, input: string, live: LiveTrade): Events {
  yield* alertIfConverted(subject, input, live);
  transfer(subject, live, -live.trade.quantity);
  subject.entries.amendments.set(live.id, { busted: true });
}

export function bustTrade(
  subject: Subject,
  { id, data }: InputOf<'trade.busted'>,
  referent?: Referent,
): Outcome {
  const live = liveTrade(subject, data.trade, referent);
  return live instanceof Refusal ? live : undo(subject, id, live);
}

export function reprice(
  subject: Subject,
  { id, trade, price, receivedAt }: LiveTrade,
  premium: string,
): void {
  const [date, cents] = [bookingDateOf(subject, trade, receivedAt), costOf(subject, { premium })];
  payPremium(subject, trade, (cents - costOf(subject, price)) * BigInt(trade.quantity), date);
  forgetTrade(subject, trade, id);
  noteTrade(subject, trade, id, date, cents);
  if (subject.behaviours.trustsTradedStrikes) noteHolding(subject, trade, trade.buyer);
  subject.entries.amendments.set(id, { busted: false, premium });
}

export function adjustTrade(
  subject: Subject,
  { data }: InputOf<'trade.adjusted'>,
  referent?: Referent,
): Outcome {
  const live = liveTrade(subject, data.trade, referent);
  if (live instanceof Refusal) return live;
  const refusal = checkPremium(decimal(data.premium), subject.terms);
  if (refusal) return refusal;
  reprice(subject, live, data.premium);
  return [];
}
