// What a table's rows show, said once for the table and for its search. The pages run this too, so it imports nothing.

type Value = string | number;

export interface Field<Row> {
  /** As in `member:505`. One word, in lower case. */
  readonly name: string;
  readonly of: (row: Row) => Value | undefined;
  /** A `name` is users' text. The default is our own words. */
  readonly type?: 'name' | 'figure' | 'dollars';
  /** Shown before the value, as in `was 20`. */
  readonly prefix?: string;
  /** Shown between the field before and this one, if not a space. */
  readonly separator?: string;
  /** Shown as a badge, to catch the eye. */
  readonly isFlagged?: boolean;
  /** It says which row this is, so a whole number or a keyword finds it without the field's name. */
  readonly isKey?: boolean;
  /** All that it can hold, where that is a few words. Those of a key are keywords. */
  readonly values?: readonly string[];
  /** Instead of matching whole words. Both are in lower case. */
  readonly has?: (value: string, word: string) => boolean;
}

export interface FieldColumn<Row> {
  readonly heading: string;
  readonly fields: readonly Field<Row>[];
}

/** A column of one field, which has the heading's last word for its name. */
export function column<Row>(
  heading: string,
  of: Field<Row>['of'],
  traits: Partial<Field<Row>> = {},
): FieldColumn<Row> {
  return { heading, fields: [{ name: heading.toLowerCase().replace(/.* /, ''), of, ...traits }] };
}

export const accountColumn = <Row extends { account: string }>() =>
  column<Row>('Account', ({ account }) => account, {
    type: 'name',
    isKey: true,
    has: (account, word) => account.includes(word),
  });

export const seriesColumn = <Row extends { strike?: string; right?: string }>(): FieldColumn<Row> => ({
  heading: 'Series',
  fields: [
    { name: 'strike', of: ({ strike }) => strike, isKey: true },
    { name: 'right', of: ({ right }) => right, isKey: true, values: ['call', 'put'] },
  ],
});

export type Test<Row> = (row: Row) => boolean;

export const WHOLE_NUMBER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?$/;

/** One spelling for `−$8,325.00` and `-8325`, and for a word with a comma after it. */
function plain(word: string): string {
  const number = word.replace('−', '-').replace(/[$,]/g, '');
  if (!NUMBER.test(number)) return word.replace(/,$/, '');
  return number.includes('.') ? number.replace(/\.?0*$/, '') : number;
}

/** Nothing if no value of the field could match. */
function testOfField<Row>(
  { of, type, prefix, values, has }: Field<Row>,
  word: string,
): Test<Row> | undefined {
  const wanted = plain(word);
  if (wanted === prefix) return (row) => of(row) !== undefined;
  if (values) return values.includes(wanted) ? (row) => of(row) === wanted : undefined;
  if (has) {
    return (row) => {
      const value = of(row);
      return value !== undefined && has(String(value).toLowerCase(), word);
    };
  }
  if (type === 'figure' || type === 'dollars') {
    if (!NUMBER.test(wanted)) return undefined;
    const [whole, fraction = ''] = wanted.split('.');
    const spelling = type === 'dollars' ? `${whole}.${fraction.padEnd(2, '0')}` : wanted;
    const count = WHOLE_NUMBER.test(wanted) && Number(wanted);
    return (row) => {
      const value = of(row);
      return value === spelling || value === count;
    };
  }
  // A night has millions of lines but few different words, so each is judged once.
  const judged = new Map<Value, boolean>();
  function judge(value: Value): boolean {
    const words = String(value).toLowerCase().split(' ');
    const verdict = words.some((one) => plain(one) === wanted);
    judged.set(value, verdict);
    return verdict;
  }
  return (row) => {
    const value = of(row);
    return value !== undefined && (judged.get(value) ?? judge(value));
  };
}

/** Whether any of these fields of a row shows the word. */
export function testOf<Row>(fields: readonly Field<Row>[], word: string): Test<Row> {
  const tests = fields.flatMap((field) => testOfField(field, word) ?? []);
  return (row) => {
    for (const test of tests) if (test(row)) return true;
    return false;
  };
}
