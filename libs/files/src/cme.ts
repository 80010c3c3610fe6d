import { basename } from 'node:path';
import { expiryOf, rightOf, symbolOfCode } from '#libs/fixml';
import { chicagoTime, formatInstant, formatPrice, isDay, lookUp, parsePrice } from '#libs/rules';
import type { ReadContext } from './records';
import type { TextFile } from './text-file';

/** One instrument of a settlement file, under FIXML's names, which the CSV shares. */
export type Entry = Readonly<Record<string, string | undefined>>;

const OPTION_TYPES = ['OOF', 'OOC'];
/** CME's stand-in for a cabinet price, and that price in cents a bushel: $1 a contract. */
const CABINET = { standIn: /^9999999(\.0*)?$/, cents: '0.02' };
/** The files carry no time. By then, in Chicago, grains have settled and the cutoff is hours away. */
const USUAL_ARRIVAL = '15:00';

/** Grain prices are in dollars there. What is no number is left for the schemas to refuse. */
function inCents(dollars: string | undefined): string | undefined {
  const price = parsePrice(dollars ?? '');
  return price ? formatPrice(price.times(100)) : dollars;
}

/** Turns the entries of one of CME's settlement files into inputs, and skips those of other products. */
export async function settlementReader(
  file: TextFile,
  context: ReadContext,
): Promise<(entry: Entry) => object | undefined> {
  const { rulebook, receivedAt, onSkipped } = context;
  // The same file again is a repeat, and a revised one is news.
  const fingerprint = await file.fingerprint();
  const final = !(context.preliminary ?? /\.e\.(xml|csv)$/i.test(basename(file.name)));

  return ({
    BizDt: date = '',
    Sym = '',
    ID,
    SecTyp = '',
    MMY,
    PutCall,
    StrkPx,
    SettlePrice,
    SettleDelta,
  }) => {
    const isOption = OPTION_TYPES.includes(SecTyp);
    const known: Readonly<Record<string, unknown>> = isOption ? rulebook.products : rulebook.futures;
    const symbol = lookUp(known, Sym) ? Sym : symbolOfCode(ID, isOption);
    if (symbol === undefined || !SettlePrice || !(isOption ? final : SecTyp === 'FUT')) {
      onSkipped?.();
      return undefined;
    }
    const time = formatInstant(receivedAt ?? (isDay(date) ? chicagoTime(date, USUAL_ARRIVAL) : 0));
    const expiry = expiryOf(MMY);
    const id = [
      'cbt',
      date,
      fingerprint,
      symbol,
      expiry,
      ...(isOption ? [PutCall, StrkPx] : final ? [] : ['preliminary']),
    ].join('/');
    if (!isOption) {
      return {
        id,
        type: 'settlement.published',
        time,
        data: { future: symbol, month: expiry, date, price: inCents(SettlePrice), final },
      };
    }
    const premium = CABINET.standIn.test(SettlePrice) ? CABINET.cents : inCents(SettlePrice);
    const series = { product: symbol, expiry, right: rightOf(PutCall), strike: inCents(StrkPx) };
    return {
      id,
      type: 'option-settlement.published',
      time,
      data: { ...series, date, premium, delta: SettleDelta === '' ? undefined : SettleDelta },
    };
  };
}
