import { formatCents } from '#libs/figures';
import { type Account, compareAccounts, type Day, endOfDay } from '#libs/rules';
import { businessDayAt } from '../../trading-days';
import { InvariantViolation } from '../night/audit';
import type { Events, Subject } from '../subject';

type Premiums = Subject['entries']['premiums'];

function add(premiums: Premiums, { member, account }: Account, cents: bigint): void {
  const entry = premiums.get(member) ?? { member, accounts: new Map<string, { cents: bigint }>() };
  const owed = entry.accounts.get(account);
  if (owed) owed.cents += cents;
  else entry.accounts.set(account, { cents });
  premiums.set(member, entry);
}

const dueOn = (date: Day) => ({ date, at: endOfDay(date) });

/**
 * 10N06, 10A06. It counts on the day that it arrives, so a settled day never changes, but not before the trade's own
 * date, which for the evening session is the next.
 */
export function payPremium(
  subject: Subject,
  { buyer, seller }: Record<'buyer' | 'seller', Account>,
  cents: bigint,
  tradeDate: Day,
): void {
  const { state, entries, terms } = subject;
  const today = businessDayAt(subject.now, terms.calendar, state.timetable);
  state.premiumDue ??= dueOn(today);
  const isNext = tradeDate > today && tradeDate > state.premiumDue.date;
  if (isNext) state.nextPremiumDate = tradeDate;
  add(isNext ? entries.nextPremiums : entries.premiums, buyer, -cents);
  add(isNext ? entries.nextPremiums : entries.premiums, seller, cents);
}

/** Ends the day's premium, at midnight or at the expiry's final processing, and begins the next's. */
export function* settlePremium(subject: Subject): Events {
  const { state, entries, terms } = subject;
  if (!state.premiumDue) return;
  const { date } = state.premiumDue;
  const accounts = entries.premiums
    .values()
    .flatMap(({ member, accounts }) =>
      [...accounts].map(([account, { cents }]) => ({ member, account, cents })),
    )
    .sort(compareAccounts);
  const total = accounts.reduce((sum, { cents }) => sum + cents, 0n);
  if (total !== 0n) throw new InvariantViolation(`${subject.name}: premium sums to ${total} cents, not 0`);

  for (const { member, account, cents } of accounts) {
    entries.premiums.remove(member);
    const { product, expiry } = terms;
    yield subject.emit('premium.determined', {
      product,
      expiry,
      member,
      account,
      date,
      amount: formatCents(cents),
    });
  }

  state.premiumDue = state.nextPremiumDate === null ? null : dueOn(state.nextPremiumDate);
  state.nextPremiumDate = null;
  for (const entry of entries.nextPremiums.values()) {
    entries.nextPremiums.remove(entry.member);
    entries.premiums.set(entry.member, entry);
  }
}
