import type { DataOf, InputOf } from '#libs/contracts';
import {
  type Account,
  afterLoad,
  afterReport,
  type Day,
  netOf,
  type Position,
  Refusal,
  seriesName,
  type WrittenSeries,
} from '#libs/rules';
import { businessDayAt } from '../../trading-days';
import { isGross } from '../controls/register';
import type { Outcome, Subject } from '../subject';
import { checkOpen, checkSeries } from '../trades/checks';
import { presumeListed, vouchFor } from '../trades/strikes';
import { holdingKey, UNDATED } from './dated-positions';
import { move } from './movements';

export interface Balance extends Position {
  /** The first day that sees it. */
  readonly date: Day;
  /** For a part of a balance: how many more a net account keeps open on both sides. */
  readonly both?: number;
}

/** Adds contracts that come from elsewhere, and not by a trade. */
export function addBalance(subject: Subject, series: WrittenSeries, account: Account, added: Balance): void {
  const change = (held: Position) =>
    isGross(subject, account)
      ? { long: held.long + added.long, short: held.short + added.short }
      : afterLoad(held, added, added.both);
  move(subject, series, account, { date: added.date, bought: added.long, change });
}

/** A balance may mend a night that is waiting, so every night sees it. */
export function loadPosition(subject: Subject, { data }: InputOf<'position.loaded'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  addBalance(subject, data, data, { long: data.long, short: data.short, date: UNDATED });
  presumeListed(subject, data);
  vouchFor(subject, data.strike, 'load');

  // A trade has two sides, so only a loaded balance can part longs from shorts.
  const { imbalance } = subject.state;
  const key = seriesName(data);
  imbalance[key] = (imbalance[key] ?? 0) + netOf(data);
  if (imbalance[key] === 0) Reflect.deleteProperty(imbalance, key);
  return [];
}

/** It can open again what trades have closed, and make nothing new. */
function keepOpen(subject: Subject, report: DataOf<'position.reported'>): Outcome {
  const { state, terms, positions } = subject;
  const most = Math.max(positions.turnover(report, report).long, positions.of(report, report).long);
  if (report.long > most) {
    return new Refusal(
      'exceeds-position',
      `${report.member} ${report.account} reports ${report.long} long and ${report.short} short in the ${seriesName(report)}, but its loads and trades leave at most ${most} and ${most - netOf(report)}`,
    );
  }
  // It speaks of the position as it is now, and a night that sees another is left as it is.
  const today = businessDayAt(subject.now, terms.calendar, state.timetable);
  const changed = subject.entries.earlier.get(holdingKey(report, report))?.kept.at(-1)?.before ?? today;
  const date = today > state.expiryDay ? state.expiryDay : changed > today ? changed : today;
  move(subject, report, report, { date, bought: 0, change: (held) => afterReport(held, report) });
  return [];
}

export function reportPosition(subject: Subject, { id, data }: InputOf<'position.reported'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  const { member, account } = data;
  const booked = netOf(subject.positions.of(data, data));
  if (booked === netOf(data)) return keepOpen(subject, data);
  const message = `${member} ${account} reports a net position of ${netOf(data)} in the ${seriesName(data)}, but the books hold ${booked}, which stands`;
  return [
    subject.emit('alert.raised', { code: 'open-interest-mismatch', message, input: id, member, account }),
  ];
}
