import { quote } from '#libs/contracts';
import { futureNamed, type Named, optionNamed } from '#libs/fixml';
import { formatPrice, legsOfProduct, lookUp, type Price, Refusal, type Rulebook } from '#libs/rules';
import { CABINET_PRICE, type Entry } from '../cme';
import { type Crop, CROPS, type Notation } from './crops';
import { type Heading, labelOf, maturityOf, settlementIn } from './layout';

/** One that is about a future or a product of ours. */
export interface Section {
  readonly crop: Crop;
  readonly kind: 'future' | 'option' | 'spread';
  /** What all its entries have. */
  readonly common: Entry;
}

/** Why a section that may be ours is skipped. */
export type Doubt = string;

const Exch = 'CBT';

function codesOf({ code, MMY }: Heading, isOption: boolean): Named {
  const crop = CROPS.find(({ floor }) => floor[Number(isOption)] === code);
  if (!crop) return { Sym: code, ID: code, Exch, MMY };
  return { Sym: isOption ? `O${crop.Sym}` : crop.Sym, ID: crop.ID, Exch, MMY };
}

/** The futures that it is priced in, if it is ours. */
function futuresUnder(named: Named, isOption: boolean, rulebook: Rulebook): string[] | Refusal {
  if (!isOption) return [futureNamed(named, rulebook) ?? []].flat();
  const option = optionNamed(named, rulebook);
  if (option instanceof Refusal) return option;
  const row = option && lookUp(rulebook.products, option.product);
  return row ? legsOfProduct(row).map(({ future }) => future) : [];
}

/** Its code and its name must agree. Gives nothing for one of another product. */
export function sectionOf(heading: Heading, rulebook: Rulebook): Section | Doubt | undefined {
  const { name, MMY, PutCall } = heading;
  const isOption = (MMY ?? PutCall) !== undefined;
  const named = codesOf(heading, isOption);
  const futures = futuresUnder(named, isOption, rulebook);
  if (futures instanceof Refusal) return futures.message;
  const [future, another] = futures;
  if (future === undefined) return undefined;

  const crop = CROPS.find(({ Sym, ID }) => futureNamed({ Sym, ID, Exch }, rulebook) === future);
  if (!crop) return `it is not known how the report writes the prices of ${future}`;
  if (!crop.named.test(name)) return `its code suggests ${future}, but its name does not`;
  if (!isOption && !/\bfutures?$/i.test(name))
    return 'it is not headed as futures, and has no month and CALL or PUT';
  if (!isOption) return { crop, kind: 'future', common: { ...named, SecTyp: 'FUT' } };
  if (!MMY || !PutCall) return 'it is not headed with both a month and CALL or PUT';
  if (another && crop.hasUnseenSpreads)
    return `it is not known how the report scales the strikes of spreads on ${future}`;
  return { crop, kind: another ? 'spread' : 'option', common: { ...named, SecTyp: 'OOF', PutCall } };
}

function dollarsIn(column: string, cell: string, notation: Notation): Price | Refusal {
  return (
    notation.read(cell) ??
    new Refusal(
      'malformed',
      `${column} ${quote(cell)} is not written as this section's are, such as ${notation.example}`,
    )
  );
}

/** A row as CME's other files would have it. */
export function entryIn(row: string, edge: number, { crop, kind, common }: Section): Entry | Refusal {
  const [label, cell] = [labelOf(row), settlementIn(row, edge)];
  if (cell instanceof Refusal) return cell;
  if (cell === undefined) return common;

  if (kind === 'future') {
    const [MMY, price] = [maturityOf(label), dollarsIn('SETT', cell, crop.price)];
    if (!MMY) return new Refusal('malformed', `${quote(label)} is not a month, such as DEC15`);
    return price instanceof Refusal ? price : { ...common, MMY, SettlePrice: formatPrice(price) };
  }
  const strike = dollarsIn('STRIKE', label, crop.strike);
  if (strike instanceof Refusal) return strike;
  const series = { ...common, StrkPx: formatPrice(strike) };
  if (cell === 'CAB') return { ...series, SettlePrice: CABINET_PRICE };
  const premium = dollarsIn('SETT', cell, crop.premium);
  return premium instanceof Refusal ? premium : { ...series, SettlePrice: formatPrice(premium) };
}
