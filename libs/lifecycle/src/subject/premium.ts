import {
  type Account,
  accountKey,
  businessDayOnOrAfter,
  compareAccounts,
  dayOf,
  endOfDay,
  formatMoney,
  type Money,
  ZERO,
} from '#libs/rules';
import { tradingCalendar } from '../timetable';
import { InvariantViolation } from './audit';
import type { Events, Subject } from './subject';

function add({ books }: Subject, { member, account }: Account, amount: Money): void {
  const key = accountKey({ member, account });
  books.premiums.set(key, { member, account, amount: amount.plus(books.premiums.get(key)?.amount ?? ZERO) });
}

/** 10N06, 10A06. A bust or an adjustment counts on the day it arrives, so a settled day never changes. */
export function payPremium(
  subject: Subject,
  { buyer, seller }: { buyer: Account; seller: Account },
  dollars: Money,
): void {
  const { state } = subject;
  if (!state.premiumDue) {
    const date = businessDayOnOrAfter(
      dayOf(subject.now),
      tradingCalendar(state.terms.calendar, state.timetable),
    );
    state.premiumDue = { date, at: endOfDay(date) };
  }
  add(subject, buyer, dollars.neg());
  add(subject, seller, dollars);
}

/** Ends the day's premium: at midnight, or at the expiry's final processing. */
export function* settlePremium(subject: Subject): Events {
  const { state, books, terms } = subject;
  if (!state.premiumDue) return;
  const { date } = state.premiumDue;
  state.premiumDue = null;
  const accounts = books.premiums.values().sort(compareAccounts);
  const total = accounts.reduce((sum, { amount }) => sum.plus(amount), ZERO);
  if (!total.isZero())
    throw new InvariantViolation(`${subject.name}: premium sums to ${total.toFixed()}, not 0`);

  for (const { member, account, amount } of accounts) {
    books.premiums.remove(accountKey({ member, account }));
    const { product, expiry } = terms;
    yield subject.emit('premium.determined', {
      product,
      expiry,
      member,
      account,
      date,
      amount: formatMoney(amount),
    });
  }
}
