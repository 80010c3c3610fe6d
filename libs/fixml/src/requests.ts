import { LIMITS, quote, type ReadInput, readInput, type ReadOptions, type Unread } from '#libs/contracts';
import { lookUp, Refusal } from '#libs/rules';
import { expiryOf, rightOf, Role, symbolOfCode } from './instrument';
import { childOf, type Element, FixmlReader, XmlFault } from './xml';

const ACTIONS = { 1: 'exercise', 2: 'abandon' };
const [NEW, REPLACE, CANCEL] = ['1', '2', '3'];
/** A quantity that is added to an earlier one would be misread here, where the latest replaces it. */
const DELTA_ADJUSTMENTS = ['1', '2'];

/** An input that has yet to be checked. */
export interface Converted {
  readonly id: string | undefined;
  readonly type: 'instruction.submitted';
  readonly time: string | undefined;
  readonly data: object;
}

/** A member's `PosMntReq` as the instruction that it amounts to. Strikes are in cents. `sender` stands in for a firm that it does not name. */
export function instructionOf(request: Element, sender?: string): Converted | Refusal {
  const { ReqID: id, TxnTyp = '', Actn = '', AdjTyp = '', TxnTm, Acct } = request.attributes;
  const refuse = (fault: string) => new Refusal('malformed', `PosMntReq ${fault}`);
  const party = (role: string) =>
    childOf(request, 'Pty', ({ attributes }) => attributes.R === role)?.attributes.ID;
  const { Sym, ID, MMY, PutCall, StrkPx: strike } = childOf(request, 'Instrmt')?.attributes ?? {};
  const quantities = request.children.filter(({ name }) => name === 'Qty');
  const long = (
    quantities.length === 1 ? quantities[0] : quantities.find(({ attributes }) => attributes.Typ === 'EX')
  )?.attributes.Long;

  const action = lookUp(ACTIONS, TxnTyp);
  if (!action) return refuse(`TxnTyp must be 1 (exercise) or 2 (do not exercise), not ${quote(TxnTyp)}`);
  if (![NEW, REPLACE, CANCEL].includes(Actn))
    return refuse(`Actn must be 1 (new), 2 (replace) or 3 (cancel), not ${quote(Actn)}`);
  if (DELTA_ADJUSTMENTS.includes(AdjTyp))
    return refuse('AdjTyp asks for a change by a difference; send the whole quantity');

  const product = Sym ?? symbolOfCode(ID, true) ?? ID;
  const member = party(Role.clearingFirm) ?? sender;
  const account = Acct ?? party(Role.positionAccount);
  const quantity = Actn === CANCEL ? '0' : long;
  const needed = {
    ReqID: id,
    'Pty with R="4"': member,
    'Acct, or Pty with R="38"': account,
    'Instrmt Sym': product,
    MMY,
    PutCall,
    StrkPx: strike,
    'Qty Long': quantity,
  };
  const missing = Object.entries(needed).find(([, value]) => value === undefined);
  if (missing) return refuse(`has no ${missing[0]}`);

  const count = /^\d{1,15}(\.0*)?$/.test(quantity ?? '') ? Number(quantity) : quantity;
  const data = {
    product,
    expiry: expiryOf(MMY),
    right: rightOf(PutCall),
    strike,
    member,
    account,
    action,
    quantity: count,
  };
  // A FIX timestamp is in UTC unless it says otherwise.
  return { id, type: 'instruction.submitted', time: TxnTm?.replace(/(T[\d:.]+)$/, '$1Z'), data };
}

/** Reads a document that holds one request. */
export function readRequest(bytes: Buffer, sender?: string): Converted | Refusal {
  const messages: Element[] = [];
  try {
    const reader = new FixmlReader(({ element }) => messages.push(element));
    reader.write(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    reader.end();
  } catch (error) {
    return new Refusal(
      'malformed',
      error instanceof XmlFault ? error.message : 'the record is not valid UTF-8',
    );
  }
  const [request] = messages;
  return request?.name === 'PosMntReq' && messages.length === 1
    ? instructionOf(request, sender)
    : new Refusal('malformed', 'a FIXML record must hold exactly one PosMntReq');
}

/** Reads a record of a topic, which is a CloudEvent or, from a member, FIXML. */
export function readRecord(bytes: Buffer, options: ReadOptions): ReadInput | Unread {
  const isXml =
    bytes[0] !== 0x7b && bytes.length <= LIMITS.recordBytes && /^\s*</.test(bytes.toString('utf8', 0, 64));
  if (!isXml || !options.topic) return readInput(bytes, options);
  const input = readRequest(bytes);
  if (input instanceof Refusal) return { refusal: input, id: undefined, receivedAt: options.receivedAt };
  return readInput(Buffer.from(JSON.stringify(input)), options);
}
