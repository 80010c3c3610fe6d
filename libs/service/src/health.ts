/** How a part of a service says that it is still going, and whether its last attempt worked. */
export type Pulse = (worked: boolean) => void;

export interface Verdict {
  readonly ok: boolean;
  readonly failing: string[];
}

/** The part that stands for the whole process until every service has started. */
export const START_UP = 'start-up';

/** Every wait on a server ends before this, so a part that is silent for longer is stuck. */
export const STUCK_SECONDS = 25;

export class Health {
  private readonly parts = new Map<string, { at: number; worked: boolean }>();

  constructor(private readonly stallSeconds: number) {}

  /** A part starts alive but not ready. */
  watch(name: string): Pulse {
    const pulse: Pulse = (worked) => this.parts.set(name, { at: performance.now(), worked });
    pulse(false);
    return pulse;
  }

  /** A part is getting on with an attempt that takes long. */
  beat(name: string): void {
    const part = this.parts.get(name);
    if (part) part.at = performance.now();
  }

  forget(name: string): void {
    this.parts.delete(name);
  }

  stuck(): string[] {
    return this.silentFor(Math.min(STUCK_SECONDS, this.stallSeconds));
  }

  /** A part that keeps failing is alive: a restart would not bring its server back. A silent one is not. */
  liveness(): Verdict {
    return verdict(this.silentFor(this.stallSeconds));
  }

  readiness(): Verdict {
    const failed = [...this.parts].filter(([, { worked }]) => !worked).map(([name]) => name);
    return verdict([...new Set([...failed, ...this.stuck()])]);
  }

  private silentFor(seconds: number): string[] {
    return [...this.parts]
      .filter(([, { at }]) => performance.now() - at > seconds * 1000)
      .map(([name]) => name);
  }
}

function verdict(failing: string[]): Verdict {
  return { ok: failing.length === 0, failing };
}
