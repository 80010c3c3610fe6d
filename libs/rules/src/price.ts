import Decimal from 'decimal.js';
import { centsOf } from '#libs/figures';

/** Wide enough that no sum or product of accepted prices and quantities is ever rounded. */
const Exact = Decimal.clone({ precision: 100 });

/** In its future's unit, which for most is cents a bushel. */
export type Price = Decimal;

/** Dollars. */
export type Money = Decimal;

/** Takes decimal text, or a whole number such as a count of contracts. */
export function decimal(value: string | number): Decimal {
  return new Exact(value);
}

export const ZERO = decimal(0);

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const EIGHTHS = /^([+-]?)(\d+)'([0-7])$/;

/** Reads `499.75`, or the same price as the grain pits write it, in eighths: `499'6`. */
export function parsePrice(text: string): Price | undefined {
  if (DECIMAL.test(text)) return decimal(text);
  const [, sign, whole, eighths] = EIGHTHS.exec(text) ?? [];
  if (whole === undefined || eighths === undefined) return undefined;
  const size = decimal(eighths).div(8).plus(whole);
  return sign === '-' ? size.neg() : size;
}

/** No exponent, no trailing zeros and no negative zero. */
export function formatPrice(price: Price): string {
  return price.toFixed();
}

export function formatMoney(amount: Money): string {
  if (amount.decimalPlaces() > 2) throw new RangeError(`$${amount.toFixed()} is not a whole number of cents`);
  return amount.toFixed(2);
}

export function wholeCents(amount: Money): bigint {
  return centsOf(formatMoney(amount));
}

export function isMultipleOf(price: Price, step: Decimal.Value): boolean {
  return price.mod(step).isZero();
}

export function roundUp(price: Price, step: Decimal.Value): Price {
  return price.toNearest(step, Decimal.ROUND_CEIL);
}

export function roundDown(price: Price, step: Decimal.Value): Price {
  return price.toNearest(step, Decimal.ROUND_FLOOR);
}

export function greaterOf(...prices: Price[]): Price {
  return Exact.max(...prices);
}

export function lesserOf(...prices: Price[]): Price {
  return Exact.min(...prices);
}
