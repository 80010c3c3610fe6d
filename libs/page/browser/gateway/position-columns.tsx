import { type ComponentChildren, toChildArray } from 'preact';
import type { PositionView } from '#libs/board';
import { accountColumn, column, type FieldColumn, seriesColumn } from '../../../board/src/fields';
import { columnOf } from '../field-columns';
import { Moneyness } from '../figures';
import { grouped } from '../format';
import type { Column } from '../table';

function outcomeOf({ long, short, exercised, early = 0, basis, moneyness }: PositionView): string {
  const before = early > 0 && `${grouped(early)} exercised early`;
  if (exercised === undefined) return before ? `${before}, no price yet` : 'No price yet';
  const left = long - exercised;
  const rest = moneyness !== 'in' ? 'expire' : basis === 'threshold' ? 'abandoned by threshold' : 'abandoned';
  return [
    before,
    exercised > early && `${grouped(exercised - early)} exercised`,
    left > 0 && `${grouped(left)} ${rest}`,
    short > 0 &&
      (moneyness === 'in' ? `up to ${grouped(short)} assigned` : 'assigned only if a holder instructs'),
  ]
    .filter(Boolean)
    .join(', ')
    .replace(/^./, (first) => first.toUpperCase());
}

const textOf = (children: ComponentChildren): string =>
  toChildArray(children)
    .map((child) => (typeof child === 'object' ? textOf(child.props.children) : child))
    .join('');

const money = (amount: string | undefined) => (amount === '0.00' ? undefined : amount);

/** Its heading finds it too, so `short` is every short position. */
const side = (heading: string, name: 'long' | 'short') =>
  column<PositionView>(heading, (position) => position[name] || undefined, {
    type: 'figure',
    has: (count, word) => word === name || word.replaceAll(',', '') === count,
  });

const SERIES = seriesColumn<PositionView>();

/** What a position shows, and so what finds it. A `cell` only dresses the same words. */
const SHOWN: (FieldColumn<PositionView> & Partial<Column<PositionView>>)[] = [
  accountColumn(),
  { ...SERIES, cell: (position) => <b>{columnOf(SERIES).cell(position)}</b> },
  {
    ...column('Money', ({ inTheMoneyBy }) => textOf(Moneyness({ by: inTheMoneyBy }))),
    cell: ({ inTheMoneyBy }) => <Moneyness by={inTheMoneyBy} />,
  },
  side('Long', 'long'),
  side('Short', 'short'),
  column('If you do nothing more', outcomeOf, { name: 'outcome' }),
  column('Collects', ({ collects }) => money(collects), { type: 'dollars' }),
  column('May pay', ({ mayPay }) => money(mayPay), { type: 'dollars' }),
];

export const COLUMNS: Column<PositionView>[] = SHOWN.map((shown) => ({ ...columnOf(shown), ...shown }));
export const FIELDS = SHOWN.flatMap(({ fields }) => fields);
