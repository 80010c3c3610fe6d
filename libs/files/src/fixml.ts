import { childOf, type Element, FixmlReader, formatElement, instructionOf, XmlFault } from '#libs/fixml';
import { Refusal } from '#libs/rules';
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

/** Members' requests and CME's settlements. Nothing behind a fault in the XML itself can be trusted, so it ends there. */
export async function* readFixmlFile(file: TextFile, context: ReadContext): AsyncGenerator<FileRecord[]> {
  const collector = new Collector();
  const settlementOf = await settlementReader(file, context);
  const convert = (message: Element) => {
    if (message.name === 'PosMntReq') return instructionOf(message);
    if (message.name === 'MktDataFull') return settlementOf(entryOf(message));
    return new Refusal('malformed', `<${message.name}> is neither a PosMntReq nor a MktDataFull`);
  };
  const reader = new FixmlReader(({ element, line }) => {
    const input = convert(element);
    if (input) collector.addConverted(line, input, () => formatElement(element));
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
  yield* collector.take();
}
