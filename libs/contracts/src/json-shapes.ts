// A feed's records differ in little but their values. A pattern that is made from one reads its like in a third of the
// time that `JSON.parse` takes. It gives the same value or none, so what has been learned never changes a result.

const TOKEN = /"[^"]*"(\s*:)?|-?\d[\d.eE+-]*|[^]/g;
/** With no escape, and so nothing to decode. */
const PLAIN_STRING = '"([^"\\\\\\0-\\x1f]*)"';
/** With too few digits for a double to round. */
const PLAIN_NUMBER = '(-?(?:0|[1-9]\\d{0,6})\\.\\d{1,7}|0|-?[1-9]\\d{0,14})';

const LONGEST = 2_000;
const SHAPES_KEPT = 4;
/** Making a pattern costs as much as reading this many records. */
const MISSES_PER_LESSON = 200;

type Builder = (values: RegExpExecArray) => unknown;

interface Shape {
  readonly pattern: RegExp;
  readonly build: Builder;
}

/** `template` has each value's number in its place, negative for those that are numbers. */
function builderOf(template: unknown): Builder {
  if (typeof template === 'number')
    return template > 0 ? (values) => values[template] : (values) => Number(values[-template]);
  if (typeof template !== 'object' || template === null) return () => template;
  const parts = Object.entries(template).map(([key, part]) => ({ key, build: builderOf(part) }));
  return (values) => {
    const built = (Array.isArray(template) ? [] : { ...template }) as Record<string, unknown>;
    for (const { key, build } of parts) built[key] = build(values);
    return built;
  };
}

function shapeOf(json: string): Shape {
  let [source, template, count] = ['', '', 0];
  for (const [token, colon] of json.matchAll(TOKEN)) {
    const isString = token.startsWith('"') && colon === undefined;
    if (isString || /^[-\d]/.test(token)) {
      source += isString ? PLAIN_STRING : PLAIN_NUMBER;
      template += `${isString ? '' : '-'}${++count}`;
    } else {
      source += token.replace(/[$()*+.?[\]^{|}]/g, '\\$&');
      template += token;
    }
  }
  return { pattern: new RegExp(`^${source}$`), build: builderOf(JSON.parse(template)) };
}

export class JsonShapes {
  private shapes: Shape[] = [];
  private misses = 0;

  /** Gives nothing unless the text is like one that it was taught. */
  read(json: string): unknown {
    for (const { pattern, build } of this.shapes) {
      const values = pattern.exec(json);
      if (values) return build(values);
    }
    return undefined;
  }

  /** The text must be valid JSON. */
  teach(json: string): void {
    if (this.misses++ % MISSES_PER_LESSON > 0 || json.length > LONGEST || json.includes('\\')) return;
    const shape = shapeOf(json);
    if (shape.pattern.test(json)) this.shapes = [...this.shapes, shape].slice(-SHAPES_KEPT);
  }
}
