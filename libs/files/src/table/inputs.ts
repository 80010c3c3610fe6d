import { quote } from '#libs/contracts';
import { lookUp, Refusal } from '#libs/rules';
import type { ReadContext } from '../records';
import { Dates } from './dates';
import { Numbers } from './numbers';
import { type Header, headingOf } from './rows';
import { Unclear } from './unclear';

/** Every column, by the kind of value that it holds. */
const COLUMNS = {
  text: [
    'id',
    'member',
    'account',
    'buyer_member',
    'buyer_account',
    'seller_member',
    'seller_account',
    'from_member',
    'from_account',
    'to_member',
    'to_account',
    'trade',
    'correction',
    'by',
    'sentBy',
  ],
  symbol: ['product', 'future'],
  word: ['type', 'action', 'reason', 'decision', 'side', 'code'],
  right: ['right'],
  flag: ['final'],
  price: ['strike', 'premium', 'cabinet', 'price', 'fairValue', 'delta', 'minimum'],
  quantity: ['quantity', 'long', 'short'],
  expiry: ['expiry'],
  month: ['month'],
  day: ['date'],
  time: ['time', 'tradedAt', 'cutoffAt', 'finalAt', 'to'],
};

type Kind = keyof typeof COLUMNS;

const BY_HEADING = new Map(
  Object.entries(COLUMNS).flatMap(([kind, fields]) =>
    fields.map((field) => [headingOf(field), { field, kind: kind as Kind }] as const),
  ),
);

/** The inputs that name two accounts, each in two columns. */
const PARTIES = { 'trade.executed': ['buyer', 'seller'], 'position.transferred': ['from', 'to'] };

const RIGHTS = { c: 'call', p: 'put' };
const TRUE = /^(true|yes|y|1|wahr|vrai|verdadero)$/i;
const FALSE = /^(false|no|n|0|falsch|faux|falso)$/i;

export interface TableInput extends Record<'id' | 'type' | 'time', unknown> {
  readonly data: Record<string, unknown>;
}

/** Turns the rows of a table of inputs into inputs. Every row is shown to `learn` before any is read. */
export class InputTable {
  private readonly columns;
  private readonly numbers: Numbers;
  private readonly dates: Dates;

  constructor(
    header: Header,
    private readonly context: ReadContext,
  ) {
    this.columns = header.names.map((name) => BY_HEADING.get(name));
    this.numbers = new Numbers(header.delimiter, context);
    this.dates = new Dates(context);
  }

  /** Either of two such columns might be the one that is meant. */
  get repeatedColumn(): string | undefined {
    return this.columns.find((column, index) => column && this.columns.indexOf(column) < index)?.field;
  }

  learn(cells: readonly string[]): void {
    this.columns.forEach((column, index) => {
      if (column?.kind === 'price') this.numbers.learn(cells[index] ?? '');
      if (column?.kind === 'day' || column?.kind === 'time') this.dates.learn(cells[index] ?? '');
    });
  }

  read(cells: readonly string[]): TableInput | Refusal {
    if (cells.slice(this.columns.length).some((cell) => cell !== '')) {
      return new Refusal(
        'malformed',
        `the row has more cells than the header's ${this.columns.length}; is a number with a separator unquoted?`,
      );
    }
    const product = cells[this.columns.findIndex((column) => column?.field === 'product')] ?? '';
    const values: Record<string, unknown> = {};
    for (const [index, column] of this.columns.entries()) {
      const cell = cells[index];
      if (!column || !cell) continue;
      try {
        values[column.field] = this.value(column.kind, cell, product.toUpperCase());
      } catch (error) {
        if (!(error instanceof Unclear)) throw error;
        return new Refusal('malformed', `${column.field} ${quote(cell)} ${error.message}`);
      }
    }
    const { id, type, time, ...fields } = values;
    const data = Object.entries(fields).filter(([field]) => !/_(member|account)$/.test(field));
    const parties = (lookUp(PARTIES, String(type)) ?? []).map((party): [string, unknown] => [
      party,
      { member: fields[`${party}_member`], account: fields[`${party}_account`] },
    ]);
    return { id, type, time, data: Object.fromEntries([...data, ...parties]) };
  }

  private value(kind: Kind, cell: string, product: string): unknown {
    switch (kind) {
      case 'text':
        return cell;
      case 'symbol':
        return cell.toUpperCase();
      case 'word':
        return cell.toLowerCase().replace(/[\s_]+/g, '-');
      case 'right':
        return lookUp(RIGHTS, cell.toLowerCase()) ?? cell.toLowerCase();
      case 'flag':
        return TRUE.test(cell) || (FALSE.test(cell) ? false : cell);
      case 'expiry': {
        const { cycle } = lookUp(this.context.rulebook.products, product) ?? {};
        if (cycle === undefined) return cell;
        return cycle === 'monthly' ? this.dates.month(cell) : this.dates.day(cell);
      }
      case 'price':
      case 'quantity':
        return this.numbers[kind](cell);
      case 'month':
      case 'day':
      case 'time':
        return this.dates[kind](cell);
    }
  }
}
