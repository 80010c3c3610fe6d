import type { PriceView } from '#libs/board';
import { legLabel } from '#libs/figures';
import { chicago, grouped } from './format';

export function Figures({ figures }: { figures: Record<string, string | undefined> }) {
  return (
    <dl class="figures">
      {Object.entries(figures).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value ?? '–'}</dd>
        </div>
      ))}
    </dl>
  );
}

/** How far a price can be relied on for that day. */
export function firmnessOf({ final, date }: PriceView, day: string): string {
  return (final ? 'final' : 'preliminary') + (date === day ? '' : ` of ${chicago(date, 'd MMM')}`);
}

export function PriceBadge({ price, day }: { price: PriceView | undefined; day: string }) {
  if (!price) return <span class="badge window">No price yet</span>;
  const parts = price.futures
    .map((leg) => `${legLabel(leg, price.futures)} ${grouped(leg.price)}`)
    .join(' − ');
  return (
    <span class={`badge ${price.final && price.date === day ? 'final' : 'window'}`}>
      {price.futures.length > 1 ? `${parts} = ${grouped(price.price)}` : parts}, {firmnessOf(price, day)}
    </span>
  );
}

export function Moneyness({ by }: { by: string | undefined }) {
  if (by === undefined) return null;
  const [tone, words] =
    by === '0'
      ? ['window', 'At the money']
      : by.startsWith('-')
        ? ['open', `Out by ${grouped(by.slice(1))}`]
        : ['final', `In by ${grouped(by)}`];
  return <span class={`badge ${tone}`}>{words}</span>;
}
