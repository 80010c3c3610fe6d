/** Neither, while nothing is typed. */
export interface TypedPrice {
  /** As the API takes it. */
  readonly price?: string;
  /** Why it cannot be read, and how to write it. */
  readonly fault?: string;
}

const A_PRICE = /^-?\d{1,6}(\.\d{1,4}|'[0-7])?$/;
const DECIMAL_COMMA = /^-?\d+,\d{0,2}$/;
/** As the page writes a price. The point or the eighths show that the comma is not a decimal one. */
const GROUPED = /^-?[1-9]\d{0,2},\d{3}[.']/;
const EITHER_COMMA = /^-?[1-9]\d{0,2},\d{3}$/;

export function readTypedPrice(typed: string): TypedPrice {
  // A phone's keyboard curls the apostrophe, and the page's own prices have a true minus sign.
  const text = typed.trim().replace('’', "'").replace('−', '-').replace(/^\+/, '');
  if (text === '') return {};
  if (EITHER_COMMA.test(text)) {
    const [thousands, decimals] = [text.replace(',', ''), text.replace(',', '.')];
    return { fault: `The comma could mark thousands or decimals. Write ${thousands} or ${decimals}.` };
  }
  const comma = DECIMAL_COMMA.test(text) ? '.' : GROUPED.test(text) ? '' : ',';
  const price = text.replace(',', comma).replace(/\.$/, '');
  if (A_PRICE.test(price)) return { price };
  return {
    fault:
      "That cannot be read as a price. Write it as 141.5, or in eighths as 141'4, " +
      'with at most six digits before the point and four after.',
  };
}
