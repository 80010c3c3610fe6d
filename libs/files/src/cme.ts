import { basename } from 'node:path';
import { expiryOf, futureNamed, futuresOf, optionNamed, rightOf, unitsPerDollar } from '#libs/fixml';
import {
  chicagoTime,
  decimal,
  formatInstant,
  formatPrice,
  type Future,
  isDay,
  lookUp,
  parsePrice,
  Refusal,
  type Rulebook,
} from '#libs/rules';
import type { ReadContext } from './records';
import type { TableSource } from './table/table';

/** One instrument of a settlement file, under FIXML's names, which the CSV shares. */
export type Entry = Readonly<Record<string, string | undefined>>;

const OPTION_TYPES = ['OOF', 'OOC'];
/** CME's stand-in for a cabinet price. */
export const CABINET_PRICE = '9999999';
/** A dollar on a contract of soybean oil is a 600th of a cent a pound. */
const CABINET_DECIMALS = 6;
/** CME ends an early file's name in `.e.csv` or `.e.xml`. A copy has more behind the letter, or a word for it. */
const EARLY_NAME = /(\.|\d{8}[ _-])[eip](?![a-z])|(?<![a-z])early|prelim|provisional|intraday/i;
/** The files carry no time. By then, in Chicago, grains have settled and the cutoff is hours away. */
const USUAL_ARRIVAL = '15:00';

/** $1 a contract, in the product's unit. An unknown product is refused later, whatever its premium. */
export function cabinetPremium(product: string, rulebook: Rulebook): string {
  const [future] = futuresOf(product, rulebook);
  return future ? formatPrice(decimal(1).div(future.dollarsPerCent).toDecimalPlaces(CABINET_DECIMALS)) : '0';
}

/** Every price is in dollars there. What is no number is left for the schemas to refuse. */
function inUnitOf(future: Future | undefined, dollars: string | undefined): string | undefined {
  const price = parsePrice(dollars ?? '');
  return price ? formatPrice(price.times(unitsPerDollar(future))) : dollars;
}

/** Final, unless a flag says otherwise or, without one, the file or its name suggests it. */
function isFinal(
  name: string,
  earlySign: string | undefined,
  { preliminary, final, onNote }: ReadContext,
): boolean {
  if (preliminary || final) return !preliminary;
  if (!earlySign && !EARLY_NAME.test(basename(name))) return true;
  onNote?.(
    `${name}: ${earlySign ?? 'is named like an early file'}, so its prices are taken as preliminary; --final says otherwise`,
  );
  return false;
}

interface Peculiarities {
  /** Is asked only about our own. */
  readonly respelt?: (entry: Entry) => Entry | Refusal;
  /** What in the file itself says that its prices are not final. */
  readonly earlySign?: string | undefined;
}

/** Turns the entries of one of CME's settlement files into inputs, and skips those of other products. */
export async function settlementReader(
  file: Pick<TableSource, 'name' | 'fingerprint'>,
  context: ReadContext,
  { respelt = (entry) => entry, earlySign }: Peculiarities = {},
): Promise<(entry: Entry) => object | Refusal | undefined> {
  const { rulebook, receivedAt, onSkipped } = context;
  // The same file again is a repeat, and a revised one is news.
  const fingerprint = await file.fingerprint();
  let final: boolean | undefined;

  return (given) => {
    // Not before the first entry: a FIXML file may hold none, and its name then calls for no note.
    final ??= isFinal(file.name, earlySign, context);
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
        data: {
          future,
          month,
          date,
          price: inUnitOf(lookUp(rulebook.futures, future ?? ''), SettlePrice),
          final,
        },
      };
    }
    const [quoted] = futuresOf(option.product, rulebook);
    const premium = parsePrice(SettlePrice)?.eq(CABINET_PRICE)
      ? cabinetPremium(option.product, rulebook)
      : inUnitOf(quoted, SettlePrice);
    const series = { ...option, right: rightOf(PutCall), strike: inUnitOf(quoted, StrkPx) };
    return {
      id: idOf(option.product, option.expiry, PutCall, StrkPx),
      type: 'option-settlement.published',
      time,
      data: { ...series, date, premium, delta: SettleDelta === '' ? undefined : SettleDelta },
    };
  };
}
