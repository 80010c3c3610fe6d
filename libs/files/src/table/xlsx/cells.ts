import { decimal, formatPrice } from '#libs/rules';
import { dayNumberOf, wallTimeOf } from '../day-numbers';
import { type CellType, columnName, DIGITS_KEPT, type Row, unwrapped } from '../table';
import { uncalculatedSign } from '../unclear';
import type { Archive } from './archive';
import type { Marks, SurveyedRow } from './survey';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?[0-3]?\d?\d)?$/i;
/** What a writer that cannot calculate saves in place of a formula's value. */
const PLACEHOLDER = /^(0|false|)$/;
/** In a format: text, padding, colours, conditions and locales. */
const LITERAL = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi;

function dateOf(days: string, shown: string, countsFrom1904: boolean): [string, CellType] {
  const [day, time] = wallTimeOf(decimal(days), countsFrom1904);
  const type = /d/i.test(shown) && !/y/i.test(shown) ? 'yearless' : 'date';
  if (decimal(days).lt(1)) return [time, type];
  return [decimal(days).isInteger() && !/h/i.test(shown) ? day : `${day} ${time}`, type];
}

function textOf(value: string, { type, style }: Marks, archive: Archive): [string, CellType?] {
  const format = archive.formats[style] ?? '';
  const shown = format.replace(LITERAL, '');
  if (type === 'e') return [value || '#N/A'];
  const days = type === 'd' ? dayNumberOf(value) : undefined;
  if (days) return dateOf(days, shown, false);
  if (type !== 'n' || !NUMBER.test(value)) return [unwrapped(value)];
  const number = decimal(value);
  if (/[ymdhs]/i.test(shown) && number.gte(0) && number.lt(1e6))
    return dateOf(value, shown, archive.countsFrom1904);
  const digits = formatPrice(number.toSignificantDigits(DIGITS_KEPT));
  // Member 011 is kept as 11, in a format that shows its zeros.
  const isPadded = /^0+$/.test(format) && /^\d+$/.test(digits);
  return [isPadded ? digits.padStart(format.length, '0') : digits, 'number'];
}

/** Joins the library's values with what the survey found. */
export function rowOf(surveyed: SurveyedRow, values: readonly unknown[], archive: Archive): Row {
  const { line, isHidden } = surveyed;
  const stale: number[] = [];
  const texts = Array.from(surveyed.cells, (marks, column): [string, CellType?] => {
    if (!marks) return [''];
    const given = values[column];
    const value = typeof given === 'string' || typeof given === 'boolean' ? String(given).trim() : '';
    const isInDoubt = marks.isFormula && archive.isUncalculated;
    if (!marks.hasValue || (isInDoubt && PLACEHOLDER.test(value.replace(/\.0+$/, ''))))
      return [uncalculatedSign(`${columnName(column)}${line}`)];
    if (isInDoubt) stale.push(column);
    return textOf(value, marks, archive);
  });
  return {
    line,
    cells: texts.map(([text]) => text),
    types: texts.map(([, type]) => type),
    ...(isHidden && { isHidden }),
    ...(stale.length > 0 && { stale }),
  };
}
