import { type Field, testOf, type Test, WHOLE_NUMBER } from './fields';

// The pages run this too, so it imports nothing that needs Node.

/** As a word of a query, it lets the other words match every field. */
export const ANYWHERE = '*';
const RIGHT = /^(call|put)s?$/;

const wordsOf = (query: string) => query.toLowerCase().split(/\s+/).filter(Boolean);

/**
 * Such a word says which row is meant, so alone it matches only keys. `exercise` is that kind of line and not the legs
 * that are "by exercise", and `101` is not a quantity.
 */
const isKeyword = <Row>(word: string, fields: readonly Field<Row>[]) =>
  WHOLE_NUMBER.test(word) || fields.some(({ isKey, values }) => isKey && values?.includes(word));

/**
 * What to try for a person whose query found nothing, if anything could find more. The API never does so unasked, since
 * a program that wants member 101 must not be given a count of 101.
 */
export function widened<Row>(query: string, fields: readonly Field<Row>[]): string | undefined {
  return wordsOf(query).some((word) => isKeyword(word, fields)) ? `${ANYWHERE} ${query}` : undefined;
}

/** A word, and the field that it was said of. */
interface Term<Row> {
  readonly word: string;
  readonly field?: Field<Row>;
}

/** Reads `member:505`, `member 505` and `505 put` as being about those fields. */
function termsOf<Row>(words: readonly string[], fields: readonly Field<Row>[]): Term<Row>[] {
  const named = (name: string) => fields.find((field) => field.name === name);
  const terms: Term<Row>[] = [];
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    const [name = '', ...after] = word.split(':');
    const field = named(name);
    const value = field && (after.join(':') || rest.shift());
    const right = RIGHT.exec(rest[0] ?? '')?.[1];
    if (value) terms.push({ word: value, field });
    else if (right && /^[-−]?[\d.]+$/.test(word)) {
      terms.push({ word, field: named('strike') }, { word: right, field: named('right') });
      rest.shift();
    } else terms.push({ word });
  }
  return terms;
}

/**
 * The rows that have every word. Where words can be read as naming a field they are, unless that finds nothing: `101 put`
 * is the puts of member 101 if there is no such series, and `hedge account 2` may be an account's name.
 */
export function* matching<Row>(
  rows: Iterable<Row>,
  query: string,
  fields: readonly Field<Row>[],
): Generator<Row> {
  const typed = wordsOf(query);
  const isWide = typed.length > 1 && typed[0] === ANYWHERE;
  const words = typed.slice(isWide ? 1 : 0);

  function testOfTerm({ word, field }: Term<Row>): Test<Row> {
    if (field) return testOf([field], word);
    const isKey = !isWide && isKeyword(word, fields);
    return testOf(isKey ? fields.filter((one) => one.isKey) : fields, word);
  }
  function reading(terms: Term<Row>[]): Test<Row> {
    const tests = terms.map(testOfTerm);
    return (row) => {
      for (const test of tests) if (!test(row)) return false;
      return true;
    };
  }

  const terms = termsOf(words, fields);
  const isMeant = reading(terms);
  let mayBeMeant = terms.some(({ field }) => field) && reading(words.map((word) => ({ word })));
  // The rows can be read only once, so those of the second reading wait until the first has found nothing.
  const waiting: Row[] = [];
  for (const row of rows) {
    if (isMeant(row)) {
      mayBeMeant = false;
      yield row;
    } else if (mayBeMeant && mayBeMeant(row)) waiting.push(row);
  }
  if (mayBeMeant) yield* waiting;
}
