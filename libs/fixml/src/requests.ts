import { quote } from '#libs/contracts';
import { type Account, lookUp, Refusal, type Rulebook } from '#libs/rules';
import { CLEARING_CODE, expiryOf, optionNamed, rightOf } from './instrument';
import { accountIn, positionAccountIn } from './parties';
import { Action, checkVersion, malformed, quantityIn, referentOf } from './request-parts';
import { readStrike } from './strikes';
import { childOf, type Element, FixmlReader, type Message, XmlFault } from './xml';

const ACTIONS = { 1: 'exercise', 2: 'abandon' };
/** A quantity that is added to an earlier one would be misread here, where the latest replaces it. */
const DELTA_ADJUSTMENTS = ['1', '2'];

/** An input that has yet to be checked. */
export interface Converted {
  readonly id: string | undefined;
  readonly type: 'instruction.submitted';
  readonly time: string | undefined;
  readonly data: object;
}

type Attributes = Element['attributes'];
type Option = Readonly<Record<'product' | 'expiry', string | undefined>>;

/** The parts of a request that can be read in more than one way. */
export interface FixmlDialect {
  holderOf(named: Partial<Account>, request: Element): Partial<Account> | Refusal;
  optionOf(instrument: Attributes, expiry: string | undefined): Option | Refusal;
  strikeOf(written: string, product: string): string | Refusal;
  /** For a request that has no time of its own. */
  sentAt(request: Element): string | undefined;
  checkVersion(version: string | undefined): Refusal | undefined;
  quantityIn(quantities: readonly Attributes[]): string | Refusal | undefined;
  referentOf(request: Attributes): string | Refusal | undefined;
}

/** Our own form and CME's, with the rulebook's codes and units. */
export function dialectOf(rulebook: Rulebook): FixmlDialect {
  return {
    holderOf: (named, request) => accountIn(request, named, rulebook),
    optionOf: (instrument, expiry) => optionIn(instrument, expiry, rulebook),
    strikeOf: (written, product) => readStrike(written, product, rulebook),
    sentAt: (request) => childOf(request, 'Hdr')?.attributes.Snt,
    checkVersion,
    quantityIn,
    referentOf,
  };
}

function optionIn({ Sym, ID, Src, Exch, MMY }: Attributes, expiry: string | undefined, rulebook: Rulebook) {
  const isCode = Src === CLEARING_CODE;
  // A symbol may stand in the place of a code.
  const symbol = Sym ?? (lookUp(rulebook.products, ID ?? '') && ID);
  const option = optionNamed({ Sym: symbol, ID, MMY, Exch: isCode ? Exch : undefined }, rulebook);
  if (option || !isCode || Sym !== undefined || ID === undefined)
    return option ?? { product: Sym ?? ID, expiry };
  const where = Exch === undefined ? '' : ` on ${quote(Exch)}`;
  return new Refusal('unknown-product', `no option${where} has the clearing code ${quote(ID)}`);
}

/** A member's `PosMntReq` as the instruction that it amounts to. `sender` stands in for a firm that it does not name. */
export function instructionOf(
  { element: request, version }: Omit<Message, 'line'>,
  dialect: FixmlDialect,
  sender?: string,
): Converted | Refusal {
  const unknown = dialect.checkVersion(version);
  if (unknown) return unknown;
  const { ReqID: id, TxnTyp = '', Actn = '', AdjTyp = '', TxnTm } = request.attributes;
  const instrument = childOf(request, 'Instrmt')?.attributes ?? {};
  const { MMY, PutCall, StrkPx } = instrument;
  const quantities = request.children.filter(({ name }) => name === 'Qty');

  const action = lookUp(ACTIONS, TxnTyp);
  if (!action) return malformed(`TxnTyp must be 1 (exercise) or 2 (do not exercise), not ${quote(TxnTyp)}`);
  if (!Object.values(Action).includes(Actn))
    return malformed(`Actn must be 1 (new), 2 (replace) or 3 (cancel), not ${quote(Actn)}`);
  if (DELTA_ADJUSTMENTS.includes(AdjTyp))
    return malformed('AdjTyp asks for a change by a difference; send the whole quantity');

  const holder = dialect.holderOf(positionAccountIn(request, sender), request);
  if (holder instanceof Refusal) return holder;
  const option = dialect.optionOf(instrument, expiryOf(MMY));
  if (option instanceof Refusal) return option;
  const [{ member, account }, { product, expiry }] = [holder, option];
  const quantity =
    Actn === Action.cancel ? '0' : dialect.quantityIn(quantities.map(({ attributes }) => attributes));
  if (quantity instanceof Refusal) return quantity;
  const needed = {
    ReqID: id,
    'Pty with R="4"': member,
    'Acct, or Pty with R="38"': account,
    'Instrmt Sym': product,
    MMY,
    PutCall,
    StrkPx,
    'Qty Long': quantity,
  };
  const missing = Object.entries(needed).find(([, value]) => value === undefined);
  if (missing) return malformed(`has no ${missing[0]}`);
  const strike = dialect.strikeOf(StrkPx ?? '', product ?? '');
  if (strike instanceof Refusal) return strike;

  const count = /^\d{1,15}(\.0*)?$/.test(quantity ?? '') ? Number(quantity) : quantity;
  // CME cancels with a new request for no contracts.
  const cancels = Actn === Action.new && count !== 0 ? undefined : dialect.referentOf(request.attributes);
  if (cancels instanceof Refusal) return cancels;
  const data = {
    product,
    expiry,
    right: rightOf(PutCall),
    strike,
    member,
    account,
    action,
    quantity: count,
    cancels,
  };
  const time = TxnTm ?? dialect.sentAt(request);
  // A FIX timestamp is in UTC unless it says otherwise.
  return { id, type: 'instruction.submitted', time: time?.replace(/(T[\d:.]+)$/, '$1Z'), data };
}

/** Reads a document that holds one request. */
export function readRequest(bytes: Buffer, dialect: FixmlDialect, sender?: string): Converted | Refusal {
  const messages: Message[] = [];
  try {
    const reader = new FixmlReader((message) => messages.push(message));
    reader.write(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    reader.end();
  } catch (error) {
    return new Refusal(
      'malformed',
      error instanceof XmlFault ? error.message : 'the record is not valid UTF-8',
    );
  }
  const [request] = messages;
  return request?.element.name === 'PosMntReq' && messages.length === 1
    ? instructionOf(request, dialect, sender)
    : new Refusal('malformed', 'a FIXML record must hold exactly one PosMntReq');
}
