/** Tells of each item once, when it appears, however often the list is given. */
export class News {
  private known = new Set<string>();

  constructor(private readonly tell: (item: string) => void) {}

  update(items: readonly string[]): void {
    for (const item of items) if (!this.known.has(item)) this.tell(item);
    this.known = new Set(items);
  }
}
