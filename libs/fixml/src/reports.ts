import type { EventData, ExpiryEvent } from '#libs/contracts';
import { dayOf, type Position } from '#libs/rules';
import { Role } from './instrument';
import { type Element, element, formatElement } from './xml';

const OPENING =
  '<?xml version="1.0" encoding="UTF-8"?>\n<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">';

export function formatDocument(message: Element): string {
  return `${OPENING}\n${formatElement(message)}\n</FIXML>\n`;
}

/** A document with a message on each line. */
export function* formatBatch(messages: Iterable<Element>): Generator<string> {
  yield `${OPENING}\n<Batch>\n`;
  for (const message of messages) yield `${formatElement(message)}\n`;
  yield '</Batch>\n</FIXML>\n';
}

/** What a report is known by, what it is about, and when that happened. */
export type Heading = Pick<ExpiryEvent, 'id' | 'subject' | 'time'>;

const Status = { accepted: 0, acceptedWithWarnings: 1, rejected: 2 };

interface Holding {
  readonly right?: string;
  readonly strike?: string;
  readonly member?: string;
  readonly account?: string;
}

function parties({ member, account }: Holding): Element[] {
  return [
    element('Pty', { ID: member, R: Role.clearingFirm }),
    element('Pty', { ID: account, R: Role.positionAccount }),
  ];
}

function option(subject: string, { right, strike }: Holding): Element {
  const [Sym, expiry = ''] = subject.split('/');
  return element('Instrmt', {
    Sym,
    MMY: expiry.replaceAll('-', ''),
    PutCall: right === 'call' ? 1 : 0,
    StrkPx: strike,
  });
}

interface Request extends Holding {
  readonly input: string;
  readonly action?: string;
  readonly quantity?: number;
  readonly date?: string;
}

/** `refusal` says why it is rejected, and `warnings` what looks wrong with it. */
export function maintenanceReport(
  { id, subject, time }: Heading,
  request: Request,
  { refusal, warnings = [], note }: { refusal?: string; warnings?: readonly string[]; note?: string },
): Element {
  const { input, action, quantity, date = dayOf(Date.parse(time)) } = request;
  const Stat = refusal
    ? Status.rejected
    : warnings.length > 0
      ? Status.acceptedWithWarnings
      : Status.accepted;
  const Txt = refusal ?? (warnings.length > 0 ? warnings.join(', ') : note);
  const attributes = {
    RptID: id,
    ReqID: input,
    TxnTyp: action === 'exercise' ? 1 : 2,
    Actn: quantity === 0 ? 3 : 1,
    Stat,
    BizDt: date,
    TxnTm: time,
    Txt,
  };
  return element(
    'PosMntRpt',
    attributes,
    ...parties(request),
    option(subject, request),
    element('Qty', { Typ: 'EX', Long: quantity }),
  );
}

/** An account's open contracts in one series. */
export function positionReport({ id, subject, time }: Heading, held: Holding & Position): Element {
  return element(
    'PosRpt',
    { RptID: id, BizDt: dayOf(Date.parse(time)) },
    ...parties(held),
    option(subject, held),
    element('Qty', { Typ: 'FIN', Long: held.long, Short: held.short }),
  );
}

export function assignmentReport(
  { id, subject }: Heading,
  data: Holding & Pick<EventData<'assignment.determined'>, 'date' | 'short' | 'assigned'>,
): Element {
  const quantities = [
    element('Qty', { Typ: 'AS', Short: data.assigned }),
    element('Qty', { Typ: 'TOT', Short: data.short }),
  ];
  return element(
    'AsgnRpt',
    { RptID: id, AsgnMeth: 'R', BizDt: data.date },
    ...parties(data),
    option(subject, data),
    ...quantities,
  );
}

interface Leg
  extends Holding, Partial<Record<'origin' | 'price' | 'future' | 'month' | 'variation' | 'side', string>> {
  readonly date: string;
  readonly quantity?: number;
}

export function tradeReport({ id, subject, time }: Heading, leg: Leg): Element {
  const { origin, quantity, price, date, future, month, variation, side } = leg;
  return element(
    'TrdCaptRpt',
    {
      RptID: id,
      TrdID: id,
      TransTyp: 0,
      TrdSubTyp: origin === 'exercise' ? 9 : 10,
      LastQty: quantity,
      LastPx: price,
      TrdDt: date,
      BizDt: date,
      TxnTm: time,
    },
    element('Instrmt', { Sym: future, SecTyp: 'FUT', MMY: month?.replace('-', '') }),
    element('Amt', { Typ: 'TVAR', Amt: variation, Ccy: 'USD' }),
    element(
      'RptSide',
      { Side: side === 'buy' ? 1 : 2, Txt: `${origin} of the ${subject} ${leg.strike} ${leg.right}` },
      ...parties(leg),
    ),
  );
}

/** The FIXML 5.0 SP2 message that tells a member of an event, if there is one. Prices are in cents. */
export function reportOf(event: ExpiryEvent): Element | undefined {
  const { type, data } = event;
  switch (type) {
    case 'instruction.accepted':
      return maintenanceReport(event, data, data);
    case 'correction.accepted':
      return maintenanceReport(event, data, { note: 'correction accepted' });
    case 'correction.declined':
    case 'correction.lapsed':
      return maintenanceReport(event, data, { refusal: type.replace('.', ' ') });
    case 'input.rejected':
      return data.action && maintenanceReport(event, data, { refusal: `${data.code}: ${data.message}` });
    case 'assignment.determined':
      return data.assigned > 0 ? assignmentReport(event, data) : undefined;
    case 'futures-leg.created':
      return tradeReport(event, data);
    default:
      return undefined;
  }
}
