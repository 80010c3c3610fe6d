import type { InputOf } from '#libs/contracts';
import {
  centsPerBushel,
  compareText,
  contractName,
  formatPrice,
  inUnits,
  MINUTE,
  premiumLimit,
  previousBusinessDay,
  seriesName,
} from '#libs/rules';
import type { Evidence } from '../../notices';
import { tradingCalendar } from '../../timetable';
import { checkNotAhead } from '../../trading-days';
import { reviewSoon } from '../controls/holds';
import type { SealedEvent } from '../journal';
import { nightOn } from '../night/nights';
import { checksChains } from '../prices/chains';
import type { Outcome, Subject } from '../subject';
import { checkSeries } from './checks';
import { presumeListed } from './strikes';
import { tradeDateOf } from './trade-dates';

/** Enough for a trade that is reported a day late, after that day's own settlement. */
const DAYS_KEPT = 3;

/** A chain comes one premium at a time, and is judged when it has had this long to come in. */
const CHAIN_COMES_WITHIN = MINUTE;

/** The exchange's file for the last day may come after final processing, when it no longer matters. */
export function recordOptionSettlement(
  subject: Subject,
  { data }: InputOf<'option-settlement.published'>,
): Outcome {
  const { terms, timetable } = subject.state;
  const refusal =
    checkSeries(data, terms) ?? checkNotAhead(data.date, subject.now, terms.calendar, timetable);
  if (refusal || subject.isClosed) return refusal ?? [];
  const { optionSettlements } = subject.entries;
  const { date, premium, delta } = data;
  const others = optionSettlements.get(seriesName(data))?.filter((known) => known.date !== date) ?? [];
  const days = [...others, { date, premium, delta }].sort((a, b) => compareText(a.date, b.date));
  optionSettlements.set(seriesName(data), days.slice(-DAYS_KEPT));
  presumeListed(subject, data);
  const { holds } = subject.entries;
  if (subject.behaviours.crossChecksPrices ? holds.get('strike-doubtful') : holds.size > 0)
    reviewSoon(subject);
  else if (checksChains(subject) && nightOn(subject, date))
    reviewSoon(subject, subject.now + CHAIN_COMES_WITHIN);
  return [];
}

/** Another subject's settlement. Each of a product's series keeps its latest, so they do not grow with the days. */
export function recordEvidence(
  subject: Subject,
  { data }: InputOf<'option-settlement.published'>,
  evidence: Evidence,
): Outcome {
  const key = `${contractName(evidence)}/${data.product}/${seriesName(data)}`;
  const known = subject.entries.evidence.get(key);
  if (subject.isClosed || (known && known.date > evidence.date)) return [];
  subject.entries.evidence.set(key, evidence);
  if (nightOn(subject, evidence.date)) reviewSoon(subject, subject.now + CHAIN_COMES_WITHIN);
  return [];
}

/** 10N05: within the futures' limits, summed, of the previous day's settlement, except on the last day. */
export function checkPremiumLimit(
  subject: Subject,
  { id, data }: InputOf<'trade.executed'>,
): SealedEvent | undefined {
  const { terms, tables, timetable, expiryDay } = subject.state;
  const { optionSettlements } = subject.entries;
  const settlements =
    terms.premiumLimit && optionSettlements.size > 0 && optionSettlements.get(seriesName(data));
  if (!settlements) return undefined;
  const date = tradeDateOf(subject, data, subject.now);
  const dayBefore = previousBusinessDay(date, tradingCalendar(terms.calendar, timetable));
  const previous = settlements.find((settlement) => settlement.date === dayBefore);
  const limit = premiumLimit(terms, tables, date);
  if (date >= expiryDay || !previous || !limit) return undefined;

  const price = centsPerBushel(data, terms);
  if (price.minus(previous.premium).abs().lte(limit)) return undefined;
  const message = `trade "${id}" is booked, but its premium of ${formatPrice(price)} is more than ${inUnits(formatPrice(limit), terms)} from the settlement of ${previous.premium} on ${dayBefore} (${terms.chapter}05)`;
  return subject.emit('alert.raised', { code: 'premium-limit', message, date, input: id });
}
