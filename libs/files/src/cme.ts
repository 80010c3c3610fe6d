import { basename } from 'node:path';
import { expiryOf, futureNamed, optionNamed, rightOf } from '#libs/fixml';
import { chicagoTime, formatInstant, formatPrice, isDay, parsePrice, Refusal } from '#libs/rules';
import type { ReadContext } from './records';
import type { TableSource } from './table/table';

/** One instrument of a settlement file, under FIXML's names, which the CSV shares. */
export type Entry = Readonly<Record<string, string | undefined>>;

const OPTION_TYPES = ['OOF', 'OOC'];
/** CME's stand-in for a cabinet price. */
const CABINET = /^9999999(\.0*)?$/;
/** In cents a bushel: $1 a contract. */
export const CABINET_CENTS = '0.02';
/** CME ends an early file's name in `.e.csv` or `.e.xml`. A copy has more behind the letter, or a word for it. */
const EARLY_NAME = /(\.|\d{8}[ _-])[eip](?![a-z])|(?<![a-z])early|prelim|provisional|intraday/i;
/** The files carry no time. By then, in Chicago, grains have settled and the cutoff is hours away. */
const USUAL_ARRIVAL = '15:00';

/** Grain prices are in dollars there. What is no number is left for the schemas to refuse. */
function inCents(dollars: string | undefined): string | undefined {
  const price = parsePrice(dollars ?? '');
  return price ? formatPrice(price.times(100)) : dollars;
}

/** Final, unless a flag says otherwise or, without one, the file's name suggests it. */
function isFinal(name: string, { preliminary, final, onNote }: ReadContext): boolean {
  if (preliminary || final) return !preliminary;
  if (!EARLY_NAME.test(basename(name))) return true;
  onNote?.(
    `${name}: is named like an early file, so its prices are taken as preliminary; --final says otherwise`,
  );
  return false;
}

/** Turns the entries of one of CME's settlement files into inputs, and skips those of other products. */
export async function settlementReader(
  file: Pick<TableSource, 'name' | 'fingerprint'>,
  context: ReadContext,
  /** Is asked only about our own. */
  respelt: (entry: Entry) => Entry | Refusal = (entry) => entry,
): Promise<(entry: Entry) => object | Refusal | undefined> {
  const { rulebook, receivedAt, onSkipped } = context;
  // The same file again is a repeat, and a revised one is news.
  const fingerprint = await file.fingerprint();
  let final: boolean | undefined;

  return (given) => {
    // Not before the first entry: a FIXML file may hold none, and its name then calls for no note.
    final ??= isFinal(file.name, context);
    const { SecTyp = '', MMY } = given;
    const future = SecTyp === 'FUT' ? futureNamed(given, rulebook) : undefined;
    const option = final && OPTION_TYPES.includes(SecTyp) ? optionNamed(given, rulebook) : undefined;
    if (!(future ?? option) || !given.SettlePrice) {
      onSkipped?.();
      return undefined;
    }
    if (option instanceof Refusal) return option;
    const entry = respelt(given);
    if (entry instanceof Refusal) return entry;

    const { BizDt: date = '', PutCall, StrkPx, SettlePrice = '', SettleDelta } = entry;
    const time = formatInstant(receivedAt ?? (isDay(date) ? chicagoTime(date, USUAL_ARRIVAL) : 0));
    const idOf = (...parts: (string | undefined)[]) => ['cbt', date, fingerprint, ...parts].join('/');
    if (!option) {
      const month = expiryOf(MMY);
      const id = idOf(future, month, ...(final ? [] : ['preliminary']));
      return {
        id,
        type: 'settlement.published',
        time,
        data: { future, month, date, price: inCents(SettlePrice), final },
      };
    }
    const premium = CABINET.test(SettlePrice) ? CABINET_CENTS : inCents(SettlePrice);
    const series = { ...option, right: rightOf(PutCall), strike: inCents(StrkPx) };
    return {
      id: idOf(option.product, option.expiry, PutCall, StrkPx),
      type: 'option-settlement.published',
      time,
      data: { ...series, date, premium, delta: SettleDelta === '' ? undefined : SettleDelta },
    };
  };
}
