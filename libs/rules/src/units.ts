import { decimal, formatPrice } from './price';
import type { NoBustRow, Width } from './tables/no-bust-ranges';
import type { PriceLimitsRow } from './tables/price-limits';

type Money = 'cents' | 'dollars';

export interface Unit {
  /** `cents a bushel`. */
  readonly name: string;
  readonly money: Money;
}

/** Of a future, or of a subject's terms. */
export function unitOf({ unit: name = 'cents a bushel' }: { readonly unit?: string | undefined }): Unit {
  return { name, money: name.startsWith('dollars') ? 'dollars' : 'cents' };
}

/** `5 cents`, or `1 dollar`. */
export function inUnits(amount: string, quoted: Parameters<typeof unitOf>[0]): string {
  const { money } = unitOf(quoted);
  return `${amount} ${amount === '1' ? money.slice(0, -1) : money}`;
}

/** The exchange's tables give some products in dollars that are quoted in cents. Any other unit is left as it is. */
function converter(from: string, to: Money): ((amount: string) => string) | undefined {
  if (from === to || (from !== 'cents' && from !== 'dollars')) return undefined;
  return (amount) => formatPrice(to === 'cents' ? decimal(amount).times(100) : decimal(amount).div(100));
}

function withConverted<Row extends object>(
  row: Row,
  fields: readonly (keyof Row)[],
  convert: (amount: string) => string,
): Row {
  const amounts = fields.flatMap((field) => {
    const amount = row[field] as Width | undefined;
    return typeof amount === 'string' ? [[field, convert(amount)] as const] : [];
  });
  return { ...row, ...Object.fromEntries(amounts) };
}

export function priceLimitsIn<Row extends PriceLimitsRow>(row: Row, unit: Money): Row {
  const convert = converter(row.unit, unit);
  if (!convert) return row;
  const dynamicLimits = withConverted(row.dynamicLimits, ['overnight', 'day', 'spread'], convert);
  return { ...withConverted(row, ['tick', 'noBustRange', 'dailyLimit'], convert), unit, dynamicLimits };
}

export function noBustRangesIn<Row extends NoBustRow>(row: Row, unit: Money): Row {
  const convert = converter(row.unit, unit);
  return convert
    ? { ...withConverted(row, ['reasonability', 'futuresRange', 'range', 'rangeCap'], convert), unit }
    : row;
}
