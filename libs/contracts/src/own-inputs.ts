import { formatInstant, type Instant, type Rulebook, secretIdOf } from '#libs/rules';
import type { DataOf, InputType } from './inputs';

/** An input as this service writes one. */
export function inputRecord<Type extends InputType>(
  id: string,
  type: Type,
  at: Instant,
  data: DataOf<Type>,
  effectiveAt = at,
): Buffer {
  const tookEffectAt = effectiveAt > at ? formatInstant(effectiveAt) : undefined;
  return Buffer.from(JSON.stringify({ id, type, time: formatInstant(at), tookEffectAt, data }));
}

export function clockRecord(to: Instant): Buffer {
  return inputRecord(formatInstant(to), 'clock.advanced', to, { to: formatInstant(to) });
}

/** Version 1 holds from the beginning of time; each later one from when it is received. */
export function settingsOf(version: number, rulebook: Rulebook, secret: string): DataOf<'settings.adopted'> {
  return { version, secretId: secretIdOf(secret), rulebook };
}
