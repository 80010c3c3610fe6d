import type { DataOf, InputOf } from '#libs/contracts';
import {
  afterTrade,
  checkPremium,
  decimal,
  dollarsPerContract,
  type Instant,
  Refusal,
  type TradePrice,
  wholeCents,
} from '#libs/rules';
import type { Fact } from '../fact';
import { checkOpen, checkTrade } from './checks';
import { checkPremiumLimit } from './option-settlements';
import { perTerms } from './per-terms';
import { payPremium } from './premium';
import { checkListed } from './strikes';
import type { Outcome, Subject } from './subject';

type Trade = DataOf<'trade.executed'>;

export interface StandingTrade {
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

function transfer(subject: Subject, trade: Trade, quantity: number, price: TradePrice): void {
  subject.positions.update(trade, trade.buyer, (held) => afterTrade(held, quantity));
  subject.positions.update(trade, trade.seller, (held) => afterTrade(held, -quantity));
  payPremium(subject, trade, costOf(subject, price) * BigInt(quantity));
}

/** The trade that an input names, if it was booked, has not been busted, and can still be changed. */
export function standingTrade(
  subject: Subject,
  id: string,
  referent: Fact | undefined,
): StandingTrade | Refusal {
  const closed = checkOpen(subject);
  if (closed) return closed;
  // A refusal made in this very step is not on the stored fact yet, so the check is made again.
  if (
    referent?.input.type !== 'trade.executed' ||
    referent.refusal ||
    checkTrade(referent.input.data, subject.terms)
  ) {
    return new Refusal('unknown-trade', `trade "${id}" was refused, so it was never booked`);
  }
  const amendment = subject.books.amendments.get(id);
  if (amendment?.busted) return new Refusal('already-busted', `trade "${id}" has already been busted`);
  return { id, trade: referent.input.data, receivedAt: referent.at, price: amendment ?? referent.input.data };
}

/** A matched trade is booked even where it breaches a limit or is in an unlisted strike. */
export function bookTrade(subject: Subject, input: InputOf<'trade.executed'>): Outcome {
  const { data } = input;
  const refusal = checkOpen(subject) ?? checkTrade(data, subject.terms);
  if (refusal) return refusal;
  transfer(subject, data, data.quantity, data);
  return [checkListed(subject, input), checkPremiumLimit(subject, input)].filter(
    (alert) => alert !== undefined,
  );
}

export function bustTrade(subject: Subject, { data }: InputOf<'trade.busted'>, referent?: Fact): Outcome {
  const standing = standingTrade(subject, data.trade, referent);
  if (standing instanceof Refusal) return standing;
  transfer(subject, standing.trade, -standing.trade.quantity, standing.price);
  subject.books.amendments.set(standing.id, { busted: true });
  return [];
}

export function reprice(subject: Subject, { id, trade, price }: StandingTrade, premium: string): void {
  payPremium(
    subject,
    trade,
    (costOf(subject, { premium }) - costOf(subject, price)) * BigInt(trade.quantity),
  );
  subject.books.amendments.set(id, { busted: false, premium });
}

export function adjustTrade(subject: Subject, { data }: InputOf<'trade.adjusted'>, referent?: Fact): Outcome {
  const standing = standingTrade(subject, data.trade, referent);
  if (standing instanceof Refusal) return standing;
  const refusal = checkPremium(decimal(data.premium), subject.terms);
  if (refusal) return refusal;
  reprice(subject, standing, data.premium);
  return [];
}
