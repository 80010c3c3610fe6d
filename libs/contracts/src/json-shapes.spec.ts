import fc from 'fast-check';
import { readJson } from './json';
import { JsonShapes } from './json-shapes';

const taught = (json) => {
  const shapes = new JsonShapes();
  shapes.teach(json);
  return shapes;
};

describe('a shape that is learned from one record', () => {
  it('reads another that differs only in its values', () => {
    const shapes = taught('{"id": "T1", "data":{"n":1,"sides":[{"a":"x"},null,true]}}');
    expect(shapes.read('{"id": "é 😀", "data":{"n":-12.5,"sides":[{"a":""},null,true]}}')).toEqual({
      id: 'é 😀',
      data: { n: -12.5, sides: [{ a: '' }, null, true] },
    });
  });

  it.each([
    '{"a":"x\\n","n":1}',
    '{"a":"x\t","n":1}',
    '{"a":"x","n":01}',
    '{"a":"x","n":1e3}',
    '{"a":"x","n":0.1234567890123456789}',
    '{"a":"x","n":9007199254740993}',
    '{"a":"x","n":"1"}',
    '{"a":"x","a":"y","n":1}',
    '{"a":"x","n":1}\n}',
    '{"b":"x","n":1}',
  ])('leaves %s to the parser', (json) => {
    expect(taught('{"a":"x","n":1}').read(json)).toBeUndefined();
  });

  it('gives what the parser gives, or nothing, whatever the keys and however the record is then changed', () => {
    const key = fc.constantFrom('a', 'id', '__proto__', '0', '7', '.*', '$(', ':', '-1', 'é');
    const { object } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('"x"', '"a:1"', '""', '12', '-0.5', '0', 'true', 'null'),
        tie('object'),
        fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join(', ')}]`),
      ),
      object: fc
        .array(fc.tuple(key, fc.constantFrom(':', ' : '), tie('value')), { maxLength: 4 })
        .map((entries) => `{${entries.map(([name, colon, value]) => `"${name}"${colon}${value}`).join()}}`),
    }));
    const typed = fc.constantFrom(
      '',
      '1',
      '0',
      '.',
      '-',
      '"',
      '\\',
      '}',
      ',',
      'e',
      ' ',
      '\n',
      '9'.repeat(16),
    );
    let matched = 0;
    const property = fc.property(object, fc.nat(), fc.nat(1), typed, (json, at, cut, text) => {
      const shapes = taught(json);
      expect(JSON.stringify(shapes.read(json))).toBe(JSON.stringify(readJson(json)));
      const changed = json.slice(0, at % json.length) + text + json.slice((at % json.length) + cut);
      const read = shapes.read(changed);
      if (read === undefined) return;
      matched++;
      expect(JSON.stringify(read)).toBe(JSON.stringify(readJson(changed)));
    });
    fc.assert(property, { seed: 14, numRuns: 3_000 });
    expect(matched).toBeGreaterThan(200);
  });
});
