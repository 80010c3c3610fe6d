const REDRAW_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** One line on standard error that counts the work in hand. In a pipe it writes nothing. */
class Progress {
  private label = '';
  private count = 0;
  private drawnAt: number | undefined;

  step(label: string): void {
    [this.label, this.count] = [label, 0];
    this.draw();
  }

  add(count: number): void {
    this.count += count;
    if (performance.now() - (this.drawnAt ?? 0) >= REDRAW_MS) this.draw();
  }

  /** Called before anything else is printed. */
  clear(): void {
    if (this.drawnAt !== undefined) process.stderr.write(CLEAR_LINE);
    this.drawnAt = undefined;
  }

  private draw(): void {
    if (!process.stderr.isTTY) return;
    process.stderr.write(
      `${CLEAR_LINE}${this.label}… ${this.count > 0 ? this.count.toLocaleString('en-US') : ''}`,
    );
    this.drawnAt = performance.now();
  }
}

export const progress = new Progress();
