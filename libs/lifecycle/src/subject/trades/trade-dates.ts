import type { DataOf } from '#libs/contracts';
import { chicagoTime, type Day, describeInstant, type Instant, Refusal } from '#libs/rules';
import { tradingDayAt } from '../../trading-days';
import type { Subject } from '../subject';

type Trade = Pick<DataOf<'trade.executed'>, 'tradedAt'>;

const earlierOf = (a: Day, b: Day) => (a < b ? a : b);

/** The trading day of its `tradedAt`, or else of its receipt. None is later than the last. */
export function tradeDateOf({ state }: Subject, { tradedAt }: Trade, receivedAt: Instant): Day {
  const at = tradedAt === undefined ? receivedAt : Date.parse(tradedAt);
  return earlierOf(tradingDayAt(at, state.terms.calendar, state.timetable), state.expiryDay);
}

/** The first day whose night and premium it counts in. A `tradedAt` that is yet to come does not put that off. */
export function bookingDateOf(subject: Subject, trade: Trade, receivedAt: Instant): Day {
  const received = tradeDateOf(subject, {}, receivedAt);
  return trade.tradedAt === undefined
    ? received
    : earlierOf(received, tradeDateOf(subject, trade, receivedAt));
}

/** 10N01.I, 10A01.I: no trade is made after the close of the last trading day. */
export function checkTradedInTime({ name, state }: Subject, { tradedAt }: Trade): Refusal | undefined {
  if (tradedAt === undefined) return undefined;
  const { terms, timetable, expiryDay, controls } = state;
  const at = Date.parse(tradedAt);
  const date = tradingDayAt(at, terms.calendar, timetable);
  const isAfter =
    date > expiryDay ||
    (date === expiryDay && controls.lastClose && at > chicagoTime(date, controls.lastClose));
  if (!isAfter) return undefined;
  return new Refusal(
    'trading-ended',
    `traded at ${describeInstant(at)}, after ${name} closed on its last trading day, ${expiryDay} (${terms.chapter}01.I)`,
  );
}
