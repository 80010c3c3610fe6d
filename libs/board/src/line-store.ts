import type { ResultLine } from './views';

type Value = string | number | undefined;

const FIELDS = 15;
const LINES_PER_BLOCK = 4_096;

/** Result lines as numbers into one table of their values, which nearly all repeat. A night has millions. */
export class LineStore implements Iterable<ResultLine> {
  private readonly values: Value[] = [];
  private readonly numbers = new Map<Value, number>();
  private readonly blocks: Uint32Array[] = [];
  private count = 0;

  constructor(private readonly subject: string) {}

  /** Returns the line's index. */
  add(line: ResultLine): number {
    const {
      date,
      member,
      account,
      kind,
      right,
      strike,
      position,
      quantity,
      preliminary,
      origin,
      side,
      future,
      month,
      price,
      amount,
    } = line;
    const row = [
      date,
      member,
      account,
      kind,
      right,
      strike,
      position,
      quantity,
      preliminary,
      origin,
      side,
      future,
      month,
      price,
      amount,
    ];
    const within = this.count % LINES_PER_BLOCK;
    if (within === 0) this.blocks.push(new Uint32Array(FIELDS * LINES_PER_BLOCK));
    this.blocks.at(-1)?.set(
      row.map((value) => this.numberOf(value)),
      within * FIELDS,
    );
    return this.count++;
  }

  at(index: number): ResultLine {
    const block = this.blocks[Math.floor(index / LINES_PER_BLOCK)];
    let next = (index % LINES_PER_BLOCK) * FIELDS;
    const read = () => this.values[block?.[next++] ?? 0];
    // In the order in which `add` wrote them.
    // prettier-ignore
    return {
      subject: this.subject, date: read(), member: read(), account: read(), kind: read(), right: read(), strike: read(),
      position: read(), quantity: read(), preliminary: read(), origin: read(), side: read(), future: read(),
      month: read(), price: read(), amount: read(),
    } as ResultLine;
  }

  *[Symbol.iterator](): Generator<ResultLine> {
    for (let index = 0; index < this.count; index++) yield this.at(index);
  }

  private numberOf(value: Value): number {
    let number = this.numbers.get(value);
    if (number === undefined) this.numbers.set(value, (number = this.values.push(value) - 1));
    return number;
  }
}
