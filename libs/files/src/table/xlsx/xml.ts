import { SaxesParser } from 'saxes';

export type Attributes = Readonly<Record<string, string | undefined>>;

interface Visitor {
  open(name: string, attributes: Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

const withoutPrefix = (name: string) => name.slice(name.indexOf(':') + 1);

/** Goes through one part of a workbook. Some writers put a prefix on every element, and it is left out. */
export function walk(fileName: string, xml: string, visitor: Visitor): void {
  const parser = new SaxesParser({ fileName, xmlns: false });
  parser.on('opentag', ({ name, attributes }) => visitor.open(withoutPrefix(name), attributes));
  parser.on('closetag', ({ name }) => visitor.close?.(withoutPrefix(name)));
  parser.on('text', (text) => visitor.text?.(text));
  parser.on('cdata', (text) => visitor.text?.(text));
  parser.write(xml).close();
}

export const isSet = (flag: string | undefined) => flag === '1' || flag === 'true';

export const escaped = (text: string) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
