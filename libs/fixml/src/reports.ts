import type { EventData, ExpiryEvent } from '#libs/contracts';
import { dayOf, type Position, type Rulebook } from '#libs/rules';
import { attributesOf } from './instrument';
import { partiesOf } from './parties';
import { writeStrike } from './strikes';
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

/** What a report is known by, what it is about, when that happened, and whose codes and units it is written in. */
export interface Heading extends Pick<ExpiryEvent, 'id' | 'subject' | 'time'> {
  readonly rulebook: Rulebook;
}

const Status = { accepted: 0, acceptedWithWarnings: 1, rejected: 2 };

interface Holding {
  readonly right?: string;
  readonly strike?: string;
  readonly member?: string;
  readonly account?: string;
}

function option({ subject, rulebook }: Heading, { right, strike }: Holding): Element {
  const [product = '', expiry = ''] = subject.split('/');
  return element('Instrmt', {
    ...attributesOf('products', product, expiry, rulebook),
    PutCall: right === 'call' ? 1 : 0,
    StrkPx: strike && writeStrike(strike, product, rulebook),
  });
}

interface Request extends Holding {
  readonly input: string;
  readonly action?: string;
  readonly quantity?: number;
  readonly date?: string;
  /** At the latest price, where there is one. */
  readonly isInTheMoney?: boolean | undefined;
}

/** `refusal` says why it is rejected, and `warnings` what looks wrong with it. */
export function maintenanceReport(
  heading: Heading,
  request: Request,
  { refusal, warnings = [], note }: { refusal?: string; warnings?: readonly string[]; note?: string },
): Element {
  const { id, time, rulebook } = heading;
  const { input, action, quantity, isInTheMoney, date = dayOf(Date.parse(time)) } = request;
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
    OptStat: isInTheMoney === undefined ? undefined : Number(isInTheMoney),
    TxnTm: time,
    Txt,
  };
  return element(
    'PosMntRpt',
    attributes,
    ...partiesOf(request, rulebook),
    option(heading, request),
    element('Qty', { Typ: 'EX', Long: quantity }),
  );
}

/** An account's open contracts in one series. */
export function positionReport(heading: Heading, held: Holding & Position): Element {
  const { id, time, rulebook } = heading;
  return element(
    'PosRpt',
    { RptID: id, BizDt: dayOf(Date.parse(time)) },
    ...partiesOf(held, rulebook),
    option(heading, held),
    element('Qty', { Typ: 'FIN', Long: held.long, Short: held.short }),
  );
}

export function assignmentReport(
  heading: Heading,
  data: Holding & Pick<EventData<'assignment.determined'>, 'date' | 'short' | 'assigned'>,
): Element {
  const quantities = [
    element('Qty', { Typ: 'AS', Short: data.assigned }),
    element('Qty', { Typ: 'TOT', Short: data.short }),
  ];
  return element(
    'AsgnRpt',
    { RptID: heading.id, AsgnMeth: 'R', BizDt: data.date },
    ...partiesOf(data, heading.rulebook),
    option(heading, data),
    ...quantities,
  );
}

interface Leg
  extends Holding, Partial<Record<'origin' | 'price' | 'future' | 'month' | 'variation' | 'side', string>> {
  readonly date: string;
  readonly quantity?: number;
}

export function tradeReport({ id, subject, time, rulebook }: Heading, leg: Leg): Element {
  const { origin, quantity, price, date, future = '', month = '', variation, side } = leg;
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
    element('Instrmt', { ...attributesOf('futures', future, month, rulebook), SecTyp: 'FUT' }),
    element('Amt', { Typ: 'TVAR', Amt: variation, Ccy: 'USD' }),
    element(
      'RptSide',
      { Side: side === 'buy' ? 1 : 2, Txt: `${origin} of the ${subject} ${leg.strike} ${leg.right}` },
      ...partiesOf(leg, rulebook),
    ),
  );
}

/** The FIXML 5.0 SP2 message that tells a member of an event, if there is one. `about` adds to what a request says. */
export function reportOf(
  event: ExpiryEvent,
  rulebook: Rulebook,
  about: (request: Request) => Partial<Request>,
): Element | undefined {
  const { id, subject, time, type, data } = event;
  const heading = { id, subject, time, rulebook };
  const answer = (request: Request, outcome: Parameters<typeof maintenanceReport>[2]) =>
    maintenanceReport(heading, { ...request, ...about(request) }, outcome);
  switch (type) {
    case 'instruction.accepted':
      return answer(data, data);
    case 'correction.accepted':
      return answer(data, { note: 'correction accepted' });
    case 'correction.declined':
    case 'correction.lapsed':
      return answer(data, { refusal: type.replace('.', ' ') });
    case 'input.rejected':
      return data.action && answer(data, { refusal: `${data.code}: ${data.message}` });
    case 'assignment.determined':
      return data.assigned > 0 ? assignmentReport(heading, data) : undefined;
    case 'futures-leg.created':
      return tradeReport(heading, data);
    default:
      return undefined;
  }
}
