/** Marsaglia's xorshift. */
export class Seeded {
  private state = 1;

  below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % limit;
  }

  uuid(): string {
    const word = () =>
      this.below(2 ** 32)
        .toString(16)
        .padStart(8, '0');
    const [b, c] = [word(), word()];
    return `${word()}-${b.slice(0, 4)}-4${b.slice(5)}-a${c.slice(1, 4)}-${c.slice(4)}${word()}`;
  }

  shuffle(items: unknown[]): void {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
  }
}
