import { SaxesParser } from 'saxes';
import { LIMITS } from '#libs/contracts';

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
}

/** A FIXML message, and the line on which it starts. */
export interface Message {
  readonly element: Element;
  readonly line: number;
  /** The `v` of the document's root. */
  readonly version?: string | undefined;
}

/** The document cannot be read any further. */
export class XmlFault extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

const ENVELOPE = ['FIXML', 'Batch'];
const SLICE = 16_384;

/**
 * Reads FIXML a piece at a time and holds one message at most. It refuses a DOCTYPE, so no entity can be
 * defined, and it never opens a file or an address.
 */
export class FixmlReader {
  private readonly parser = new SaxesParser();
  private readonly open: Element[] = [];
  private depth = 0;
  private line = 1;
  private version: string | undefined;
  private charactersHeld = 0;

  constructor(onMessage: (message: Message) => void) {
    const { parser, open } = this;
    parser.on('error', ({ message }) =>
      this.fail(`is not well-formed XML: ${message.replace(/^\d+:\d+: /, '')}`),
    );
    parser.on('doctype', () => this.fail('has a DOCTYPE, which is not accepted'));
    parser.on('opentagstart', () => {
      // The parser has read one character past the name, which may have been a line end.
      if (open.length === 0) this.line = parser.line - (parser.column === 0 ? 1 : 0);
    });
    parser.on('opentag', (tag) => {
      if (++this.depth > LIMITS.nesting) this.fail(`nests deeper than ${LIMITS.nesting} levels`);
      const element = { name: tag.name.replace(/^.*:/, ''), attributes: tag.attributes, children: [] };
      if (open.length === 0 && element.name === 'FIXML') this.version = tag.attributes.v;
      if (open.length === 0 && ENVELOPE.includes(element.name)) return;
      open.at(-1)?.children.push(element);
      open.push(element);
    });
    parser.on('closetag', () => {
      this.depth--;
      const element = open.pop();
      if (open.length > 0) return;
      this.charactersHeld = 0;
      if (element && element.name !== 'Hdr') onMessage({ element, line: this.line, version: this.version });
    });
  }

  write(text: string): void {
    for (let start = 0; start < text.length; start += SLICE) {
      const slice = text.slice(start, start + SLICE);
      this.charactersHeld += slice.length;
      this.parser.write(slice);
      if (this.charactersHeld > LIMITS.recordBytes)
        this.fail(`has a message of more than ${LIMITS.recordBytes} characters`);
    }
  }

  end(): void {
    this.parser.close();
  }

  private fail(fault: string): never {
    throw new XmlFault(`the FIXML ${fault}`, this.parser.line);
  }
}

export function childOf({ children }: Element, name: string, test: (child: Element) => boolean = () => true) {
  return children.find((child) => child.name === name && test(child));
}

export function element(
  name: string,
  attributes: Record<string, string | number | undefined>,
  ...children: Element[]
): Element {
  const given = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, String(value)] as const],
  );
  return { name, attributes: Object.fromEntries(given), children };
}

/** XML 1.0 has no way to write most control characters, so those become U+FFFD. */
function escaped(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) => `&#${character.charCodeAt(0)};`);
}

export function formatElement({ name, attributes, children }: Element): string {
  const written = Object.entries(attributes).map(([key, value = '']) => ` ${key}="${escaped(value)}"`);
  return `<${name}${written.join('')}${children.length > 0 ? `>${children.map(formatElement).join('')}</${name}>` : '/>'}`;
}
