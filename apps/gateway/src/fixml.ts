import { hash } from 'node:crypto';
import type { Answer, Board, ResultLine } from '#libs/board';
import { assignmentReport, type Element, formatDocument, maintenanceReport, tradeReport } from '#libs/fixml';
import { dayOf, legsOfProduct, lookUp, type Rulebook } from '#libs/rules';

/** From what it reports. An event's id would tell how many events other members have had. */
const reportIdOf = (content: object) => hash('sha256', JSON.stringify(content)).slice(0, 24);

/** Only a calendar spread's legs need their month to tell them apart, and the others' ids are released without it. */
function legOf({ subject, future, month }: ResultLine, { products }: Rulebook) {
  const product = lookUp(products, subject.split('/')[0] ?? '');
  const legs = product ? legsOfProduct(product).filter((leg) => leg.future === future) : [];
  return legs.length > 1 ? [future, month] : [future];
}

export function answerAsFixml(
  { id, request = {}, date, warnings, repeat, code, reason }: Answer,
  time: string,
  { subjects }: Board,
  rulebook: Rulebook,
): string {
  const subject = `${request.product}/${request.expiry}`;
  const heading = { id: reportIdOf([id, request]), subject, time, rulebook };
  const isInTheMoney = subjects.get(subject)?.quotes.isInTheMoney(request, dayOf(Date.parse(time)));
  const refusal = code && `${code}: ${reason}`;
  return formatDocument(
    maintenanceReport(
      heading,
      { ...request, input: id, date, isInTheMoney },
      { refusal, warnings: repeat ? [...(warnings ?? []), 'repeat'] : warnings },
    ),
  );
}

/** Assignments and legs. FIXML has no message for the other lines. */
export function* resultsAsFixml(
  lines: Iterable<ResultLine>,
  { subjects }: Board,
  rulebook: Rulebook,
): Generator<Element> {
  for (const line of lines) {
    const { subject, date, member, account, right, strike, kind, origin, position = 0, quantity = 0 } = line;
    const id = () =>
      reportIdOf([subject, date, member, account, right, strike, kind, origin, ...legOf(line, rulebook)]);
    const heading = () => ({
      id: id(),
      subject,
      rulebook,
      time: subjects.get(subject)?.days.get(date)?.completion?.time ?? '',
    });
    if (kind === 'leg') yield tradeReport(heading(), { ...line, variation: line.amount });
    if (kind === 'assignment' && quantity > 0)
      yield assignmentReport(heading(), { ...line, short: position, assigned: quantity });
  }
}
