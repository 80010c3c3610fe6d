import { quote } from '#libs/contracts';
import {
  addDays,
  businessDayOnOrBefore,
  type ClearingCodes,
  isMonth,
  lookUp,
  monthOf,
  type Product,
  Refusal,
  type Rulebook,
  Weekday,
  weekdayOf,
  weekdayOnOrBefore,
} from '#libs/rules';

// From the attributes of an `Instrmt` to our products and back. The codes are in the rulebook.

export type Named = Readonly<Partial<Record<'Sym' | 'ID' | 'Exch' | 'MMY', string | undefined>>>;

/** FIX's `SecurityIDSource` for a clearing house's own codes. */
export const CLEARING_CODE = 'H';

/** An exchange may be given by its market identifier, which is its code behind an X. */
function listedOn<Row extends ClearingCodes>(rows: Readonly<Record<string, Row>>, given: string | undefined) {
  return Object.entries(rows).filter(
    ([, { exchange }]) => !given || !exchange || given === exchange || given === `X${exchange}`,
  );
}

function symbolOf(rows: Readonly<Record<string, ClearingCodes>>, { Sym = '', ID = '', Exch }: Named) {
  return lookUp(rows, Sym) ? Sym : listedOn(rows, Exch).find(([, { codes }]) => codes?.includes(ID))?.[0];
}

export function futureNamed(named: Named, { futures }: Rulebook): string | undefined {
  return symbolOf(futures, named);
}

/** `201812` is a month and `20181121` a day. Anything else is left for the schemas to refuse. */
export function expiryOf(maturity: string | undefined): string | undefined {
  return maturity?.replace(/^(\d{4})(\d\d)(?:00)?$/, '$1-$2').replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
}

/** A code such as `PY1`, in either attribute. */
function weeklyNamed({ Sym, ID, Exch }: Named, { products }: Rulebook) {
  for (const code of [ID, Sym]) {
    const [, stem = '', week] = /^(.+)([1-5])$/.exec(code ?? '') ?? [];
    for (const [product, { weekCodes = {} }] of listedOn(products, Exch)) {
      const weekday = lookUp(weekCodes, stem);
      if (weekday) return { product, code, week, weekday };
    }
  }
  return undefined;
}

/** Week 2 is the month's second Friday, or other weekday. It ends the day before a holiday. */
function weeklyExpiry(
  month: string,
  week: string,
  weekday: keyof typeof Weekday,
  { cycle }: Product,
  rulebook: Rulebook,
) {
  const day = weekdayOnOrBefore(addDays(`${month}-01`, 7 * Number(week) - 1), Weekday[weekday]);
  if (monthOf(day) !== month)
    return new Refusal('unknown-expiry', `${month} has no ${weekday} in week ${week}`);
  return cycle === 'fridays' ? day : businessDayOnOrBefore(day, rulebook.calendar);
}

/** Gives nothing for an option that is none of ours. */
export function optionNamed(
  named: Named,
  rulebook: Rulebook,
): { product: string; expiry: string | undefined } | Refusal | undefined {
  const { Sym = '', MMY } = named;
  const coded = weeklyNamed(named, rulebook);
  const product =
    coded && !lookUp(rulebook.products, Sym) ? coded.product : symbolOf(rulebook.products, named);
  const row = lookUp(rulebook.products, product ?? '');
  if (!product || !row) return undefined;

  const weekly = coded?.product === product ? coded : undefined;
  const [, maturity = MMY, week = weekly?.week] = /^(\d{6})w([1-5])$/i.exec(MMY ?? '') ?? [];
  const month = expiryOf(maturity) ?? '';
  if (row.cycle === 'monthly' || !week || !isMonth(month)) return { product, expiry: expiryOf(MMY) };
  if (weekly && weekly.week !== week)
    return new Refusal('malformed', `${quote(weekly.code)} and MMY ${quote(MMY)} are of different weeks`);
  const expiry = weeklyExpiry(month, week, weekly?.weekday ?? 'friday', row, rulebook);
  return expiry instanceof Refusal ? expiry : { product, expiry };
}

/** Where its row has no code, or one that an earlier row has too, the symbol stands in. */
export function attributesOf(kind: 'futures' | 'products', Sym: string, expiry: string, rulebook: Rulebook) {
  const rows: Readonly<Record<string, ClearingCodes & Partial<Product>>> = rulebook[kind];
  const { exchange: Exch, codes = [], weekCodes = {} } = lookUp(rows, Sym) ?? {};
  const stem = Object.entries(weekCodes).find(([, day]) => Weekday[day] === weekdayOf(expiry))?.[0];
  const ID = stem ? `${stem}${Math.ceil(Number(expiry.slice(8)) / 7)}` : codes[0];
  const owner = stem ? weeklyNamed({ ID, Exch }, rulebook)?.product : symbolOf(rows, { ID, Exch });
  return { Sym, ID: owner === Sym ? ID : Sym, Src: CLEARING_CODE, Exch, MMY: expiry.replaceAll('-', '') };
}

export function rightOf(putCall: string | undefined): string | undefined {
  return lookUp({ 0: 'put', 1: 'call' }, putCall ?? '') ?? putCall;
}
