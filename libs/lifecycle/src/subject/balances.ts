import type { InputOf } from '#libs/contracts';
import { afterLoad, afterReport, netOf, seriesName } from '#libs/rules';
import { checkOpen, checkSeries } from './checks';
import { presumeListed } from './strikes';
import type { Outcome, Subject } from './subject';

export function loadPosition(subject: Subject, { data }: InputOf<'position.loaded'>): Outcome {
  const refusal = checkOpen(subject) ?? checkSeries(data, subject.terms);
  if (refusal) return refusal;
  subject.positions.update(data, data, (held) => afterLoad(held, data));
  presumeListed(subject, data);

  // A trade has two sides, so only a loaded balance can part longs from shorts.
  const { imbalance } = subject.state;
  const key = seriesName(data);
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
  const { member, account } = data;
  const message = `${member} ${account} reports a net position of ${netOf(data)} in the ${seriesName(data)}, but the books hold ${booked}, which stands`;
  return [
    subject.emit('alert.raised', { code: 'open-interest-mismatch', message, input: id, member, account }),
  ];
}
