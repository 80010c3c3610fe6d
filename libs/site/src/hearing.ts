import type { ServiceState } from '#libs/board';

/** Long enough for a broker or a replica to be replaced. A service that fails goes on beating for ten seconds more. */
export const SILENCE_MS = 30_000;
/** What came between two looks that are further apart than this may be old already. */
export const LAPSE_MS = 10_000;

/**
 * What a site has heard of one service. It goes by whether the service's partition grows, and by its own steady clock.
 * So it reads no beat, takes no old one for fresh, and compares no two machines' clocks.
 */
export interface Hearing {
  /** Where the partition ended at the last look. Retention does not lower it, so it is 0 only if nothing ever came. */
  readonly end: number;
  readonly lookedAt: number;
  /** When the partition last grew or, if it has not, when the looks began. */
  readonly quietSince: number;
  readonly hasGrown: boolean;
}

export function hear(last: Hearing | undefined, end: number, now: number): Hearing {
  const isUnbroken = last !== undefined && now - last.lookedAt <= LAPSE_MS && end >= last.end;
  if (isUnbroken && end === last.end) return { ...last, lookedAt: now };
  return { end, lookedAt: now, quietSince: now, hasGrown: isUnbroken };
}

export function stateOf(hearing: Hearing | undefined, now: number): ServiceState {
  // One that has never beaten may be of an older release, or lack the right to write.
  if (!hearing || hearing.end === 0 || now - hearing.lookedAt > LAPSE_MS) return 'unknown';
  if (hearing.lookedAt - hearing.quietSince >= SILENCE_MS) return 'stopped';
  return hearing.hasGrown ? 'running' : 'unknown';
}
