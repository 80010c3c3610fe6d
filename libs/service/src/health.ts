/** How a part of a service says that it is still going, and whether its last attempt worked. */
export type Pulse = (worked: boolean) => void;

export interface Verdict {
  readonly ok: boolean;
  readonly failing: string[];
}

export class Health {
  private readonly parts = new Map<string, { at: number; worked: boolean }>();

  constructor(private readonly stallSeconds: number) {}

  /** A part starts alive but not ready. */
  watch(name: string): Pulse {
    const pulse: Pulse = (worked) => this.parts.set(name, { at: performance.now(), worked });
    pulse(false);
    return pulse;
  }

  forget(name: string): void {
    this.parts.delete(name);
  }

  /** A part that keeps failing is alive: a restart would not bring its server back. A silent one is not. */
  liveness(): Verdict {
    return this.verdict(({ at }) => performance.now() - at <= this.stallSeconds * 1000);
  }

  readiness(): Verdict {
    const { failing } = this.verdict(({ worked }) => worked);
    const all = [...new Set([...failing, ...this.liveness().failing])];
    return { ok: all.length === 0, failing: all };
  }

  private verdict(holds: (part: { at: number; worked: boolean }) => boolean): Verdict {
    const failing = [...this.parts].filter(([, part]) => !holds(part)).map(([name]) => name);
    return { ok: failing.length === 0, failing };
  }
}
