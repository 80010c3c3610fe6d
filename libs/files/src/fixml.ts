import {
  childOf,
  dialectOf,
  type Element,
  FixmlReader,
  formatElement,
  instructionOf,
  type Message,
  XmlFault,
} from '#libs/fixml';
import { formatInstant, Refusal } from '#libs/rules';
import { type Entry, settlementReader } from './cme';
import { Collector, type FileRecord, type ReadContext } from './records';
import type { TextFile } from './text-file';

const SETTLEMENT_PRICE = '6';

function entryOf(message: Element): Entry {
  const settlement = childOf(
    message,
    'Full',
    ({ attributes }) => attributes.Typ === SETTLEMENT_PRICE,
  )?.attributes;
  const instrument = childOf(message, 'Instrmt')?.attributes;
  return {
    ...instrument,
    BizDt: message.attributes.BizDt,
    SettlePrice: settlement?.Px,
    SettleDelta: settlement?.PxDelta,
  };
}

function requestIn(message: Message, { rulebook, receivedAt, isStamped }: ReadContext): object | Refusal {
  const input = instructionOf(message, dialectOf(rulebook));
  if (input instanceof Refusal || input.time !== undefined || isStamped) return input;
  return receivedAt === undefined
    ? new Refusal(
        'malformed',
        'PosMntReq has no TxnTm, so its time is missing; say when it came with --received-at',
      )
    : { ...input, time: formatInstant(receivedAt) };
}

/** Members' requests and CME's settlements. Nothing behind a fault in the XML itself can be trusted, so it ends there. */
export async function* readFixmlFile(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  const collector = new Collector();
  const settlementOf = await settlementReader(file, context);
  const strange = new Map<string, number>();
  const convert = (message: Message) => {
    const { name } = message.element;
    if (name === 'PosMntReq') return requestIn(message, context);
    if (name === 'MktDataFull') return settlementOf(entryOf(message.element));
    const earlier = strange.get(name) ?? 0;
    strange.set(name, earlier + 1);
    return earlier > 0
      ? undefined
      : new Refusal('malformed', `<${name}> is neither a PosMntReq nor a MktDataFull`);
  };
  const reader = new FixmlReader((message) => {
    const input = convert(message);
    if (input) collector.addConverted(message.line, input, () => formatElement(message.element));
  });

  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(file.opening)?.[1];
  let started = false;
  try {
    for await (const text of file.text(context.encoding ?? declared)) {
      // An editor may have put blank lines above the declaration, where XML allows none.
      reader.write(started ? text : text.replace(/^(\s+)(<\?xml.*?\?>)/, '$2$1'));
      started = true;
      yield* collector.take();
    }
    reader.end();
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    collector.add(
      error.line,
      Buffer.alloc(0),
      new Refusal('malformed', `${error.message}; the file is not read beyond this`),
    );
  }
  for (const [name, count] of strange)
    if (count > 1) context.onNote?.(`${file.name}: none of its ${count} <${name}> messages is read`);
  yield* collector.take();
}
