import type { EventData, ExpiryEvent } from '#libs/contracts';
import { dayOf } from '#libs/rules';
import { Role } from './instrument';
import { type Element, element, formatElement } from './xml';

export const FIXML_START =
  '<?xml version="1.0" encoding="UTF-8"?>\n<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2" v="FIX.5.0SP2">\n<Batch>';
export const FIXML_END = '</Batch>\n</FIXML>';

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

type Request = Holding &
  Pick<EventData<'input.rejected'>, 'input' | 'action' | 'quantity'> & { readonly date?: string };

function maintenanceReport(
  { id, subject, time }: ExpiryEvent,
  request: Request,
  Stat: number,
  Txt?: string,
): Element {
  const { input, action, quantity, date = dayOf(Date.parse(time)) } = request;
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

function assignmentReport({ id, subject }: ExpiryEvent, data: EventData<'assignment.determined'>): Element {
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

function tradeReport({ id, subject, time }: ExpiryEvent, leg: EventData<'futures-leg.created'>): Element {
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
    element('Instrmt', { Sym: future, SecTyp: 'FUT', MMY: month.replace('-', '') }),
    element('Amt', { Typ: 'TVAR', Amt: variation, Ccy: 'USD' }),
    element(
      'RptSide',
      { Side: side === 'buy' ? 1 : 2, Txt: `${origin} of the ${subject} ${leg.strike} ${leg.right}` },
      ...parties(leg),
    ),
  );
}

function reportOf(event: ExpiryEvent): Element | undefined {
  const { type, data } = event;
  switch (type) {
    case 'instruction.accepted':
      return data.warnings.length > 0
        ? maintenanceReport(event, data, Status.acceptedWithWarnings, data.warnings.join(', '))
        : maintenanceReport(event, data, Status.accepted);
    case 'correction.accepted':
      return maintenanceReport(event, data, Status.accepted, 'correction accepted');
    case 'correction.declined':
    case 'correction.lapsed':
      return maintenanceReport(event, data, Status.rejected, type.replace('.', ' '));
    case 'input.rejected':
      return data.action && maintenanceReport(event, data, Status.rejected, `${data.code}: ${data.message}`);
    case 'assignment.determined':
      return data.assigned > 0 ? assignmentReport(event, data) : undefined;
    case 'futures-leg.created':
      return tradeReport(event, data);
    default:
      return undefined;
  }
}

/** The FIXML 5.0 SP2 message that tells a member of an event, if there is one. Prices are in cents. */
export function formatReport(event: ExpiryEvent): string | undefined {
  const report = reportOf(event);
  return report && formatElement(report);
}
