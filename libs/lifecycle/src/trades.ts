import type { DataOf, InputOf } from '#libs/contracts';
import {
  afterLoad,
  afterReport,
  afterTrade,
  checkCabinet,
  checkPremium,
  checkStrike,
  decimal,
  netOf,
  Refusal,
  type Terms,
} from '#libs/rules';
import type { Fact } from './fact';
import { type SeriesName, seriesKey } from './positions';
import type { Outcome, Subject } from './subject';

type Trade = DataOf<'trade.executed'>;

export function checkSeries({ strike }: SeriesName, terms: Terms): Refusal | undefined {
  return checkStrike(decimal(strike), terms);
}

function checkTrade(trade: Trade, terms: Terms): Refusal | undefined {
  const { premium, cabinet = '0' } = trade;
  return (
    checkSeries(trade, terms) ??
    (premium === undefined ? checkCabinet(decimal(cabinet), terms) : checkPremium(decimal(premium), terms))
  );
}

/** Positions change until the expiry's final processing, the correction window included (10N04). */
function checkOpen(subject: Subject): Refusal | undefined {
  if (!subject.isClosed) return undefined;
  return new Refusal('expiry-closed', `final processing of ${subject.name} is done, and nothing changes it`);
}

function transfer({ positions }: Subject, trade: Trade, quantity: number): void {
  positions.update(trade, trade.buyer, (held) => afterTrade(held, quantity));
  positions.update(trade, trade.seller, (held) => afterTrade(held, -quantity));
}

/** The trade that an input names, if it was booked and has not been busted. */
function standingTrade(subject: Subject, id: string, referent: Fact | undefined): Trade | Refusal {
  // A refusal made in this very step is not on the stored fact yet, so the check is made again.
  if (
    referent?.input.type !== 'trade.executed' ||
    referent.refusal ||
    checkTrade(referent.input.data, subject.terms)
  ) {
    return new Refusal('unknown-trade', `trade "${id}" was refused, so it was never booked`);
  }
  return subject.books.amendments.get(id)?.busted
    ? new Refusal('already-busted', `trade "${id}" has already been busted`)
    : referent.input.data;
}

export function bookTrade(subject: Subject, { data }: InputOf<'trade.executed'>): Outcome {
  const refusal = checkOpen(subject) ?? checkTrade(data, subject.terms);
  if (refusal) return refusal;
  transfer(subject, data, data.quantity);
  return [];
}

export function bustTrade(subject: Subject, { data }: InputOf<'trade.busted'>, referent?: Fact): Outcome {
  const trade = checkOpen(subject) ?? standingTrade(subject, data.trade, referent);
  if (trade instanceof Refusal) return trade;
  transfer(subject, trade, -trade.quantity);
  subject.books.amendments.set(data.trade, { busted: true });
  return [];
}

export function adjustTrade(subject: Subject, { data }: InputOf<'trade.adjusted'>, referent?: Fact): Outcome {
  const trade = checkOpen(subject) ?? standingTrade(subject, data.trade, referent);
  if (trade instanceof Refusal) return trade;
  const refusal = checkPremium(decimal(data.premium), subject.terms);
  if (refusal) return refusal;
  subject.books.amendments.set(data.trade, { busted: false, premium: data.premium });
  return [];
}

export function loadPosition(subject: Subject, { data }: InputOf<'position.loaded'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  subject.positions.update(data, data, (held) => afterLoad(held, data));

  // A trade has two sides, so only a loaded balance can part longs from shorts.
  const { imbalance } = subject.state;
  const key = seriesKey(data);
  imbalance[key] = (imbalance[key] ?? 0) + netOf(data);
  if (imbalance[key] === 0) Reflect.deleteProperty(imbalance, key);
  return [];
}

export function reportPosition(subject: Subject, { id, data }: InputOf<'position.reported'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  const booked = netOf(subject.positions.of(data, data));
  subject.positions.update(data, data, (held) => afterReport(held, data));
  if (booked === netOf(data)) return [];
  const message = `${data.member} ${data.account} reports a net position of ${netOf(data)} in the ${seriesKey(data)}, but the books hold ${booked}, which stands`;
  return [subject.emit('alert.raised', { code: 'open-interest-mismatch', message, input: id })];
}
