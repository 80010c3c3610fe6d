import {
  type Account,
  businessDayOnOrAfter,
  compareAccounts,
  dayOf,
  decimal,
  endOfDay,
  formatMoney,
} from '#libs/rules';
import { tradingCalendar } from '../timetable';
import { InvariantViolation } from './audit';
import type { Events, Subject } from './subject';

function add({ books: { premiums } }: Subject, { member, account }: Account, cents: bigint): void {
  const entry = premiums.get(member) ?? { member, accounts: new Map<string, { cents: bigint }>() };
  const owed = entry.accounts.get(account);
  if (owed) owed.cents += cents;
  else entry.accounts.set(account, { cents });
  premiums.set(member, entry);
}

/** 10N06, 10A06. A bust or an adjustment counts on the day it arrives, so a settled day never changes. */
export function payPremium(
  subject: Subject,
  { buyer, seller }: Record<'buyer' | 'seller', Account>,
  cents: bigint,
): void {
  const { state } = subject;
  if (!state.premiumDue) {
    const date = businessDayOnOrAfter(
      dayOf(subject.now),
      tradingCalendar(state.terms.calendar, state.timetable),
    );
    state.premiumDue = { date, at: endOfDay(date) };
  }
  add(subject, buyer, -cents);
  add(subject, seller, cents);
}

/** Ends the day's premium: at midnight, or at the expiry's final processing. */
export function* settlePremium(subject: Subject): Events {
  const { state, books, terms } = subject;
  if (!state.premiumDue) return;
  const { date } = state.premiumDue;
  state.premiumDue = null;
  const accounts = books.premiums
    .values()
    .flatMap(({ member, accounts }) =>
      [...accounts].map(([account, { cents }]) => ({ member, account, cents })),
    )
    .sort(compareAccounts);
  const total = accounts.reduce((sum, { cents }) => sum + cents, 0n);
  if (total !== 0n) throw new InvariantViolation(`${subject.name}: premium sums to ${total} cents, not 0`);

  for (const { member, account, cents } of accounts) {
    books.premiums.remove(member);
    const { product, expiry } = terms;
    yield subject.emit('premium.determined', {
      product,
      expiry,
      member,
      account,
      date,
      amount: formatMoney(decimal(String(cents)).div(100)),
    });
  }
}
