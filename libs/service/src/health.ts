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

/** Several times the longest rest between two attempts. */
const LATELY_SECONDS = 10;

interface Part {
  /** The service whose work it does, if it does any. */
  readonly service: string | undefined;
  /** Its last sign of life. */
  at: number;
  /** When its last attempt ended, and how. */
  endedAt: number;
  worked: boolean;
  /** When it was last known to get something done. */
  workedAt: number;
}

export class Health {
  private readonly parts = new Map<string, Part>();

  constructor(private readonly stallSeconds: number) {}

  /** A part starts alive but not ready. */
  watch(name: string, service?: string): Pulse {
    const now = performance.now();
    const part: Part = { service, at: now, endedAt: now, worked: false, workedAt: -Infinity };
    this.parts.set(name, part);
    return (worked) => {
      part.at = part.endedAt = performance.now();
      part.worked = worked;
      if (worked) part.workedAt = part.at;
    };
  }

  /** A part is getting on with an attempt that takes long or, if it `isHeldUp`, is at least alive. */
  beat(name: string, isHeldUp = false): void {
    const part = this.parts.get(name);
    if (!part) return;
    part.at = performance.now();
    // Attempts that fail again and again show signs of life too, but none of them lasts this long.
    if (!isHeldUp && part.at - part.endedAt > STUCK_SECONDS * 1000) part.workedAt = part.at;
  }

  /** Whether every part of one service has got something done lately. The others in its process do not count. */
  isWorking(service: string): boolean {
    return [...this.parts.values()].every(
      (part) => part.service !== service || performance.now() - part.workedAt <= LATELY_SECONDS * 1000,
    );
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
