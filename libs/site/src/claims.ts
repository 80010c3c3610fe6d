import { isObject, values } from '#libs/contracts';
import { lookUp } from '#libs/rules';
import type { SignOnSettings } from '#libs/settings';

export type Claims = Readonly<Record<string, unknown>>;

const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';

/** A name that no claim has is a path, as Keycloak's `realm_access.roles` is. */
export function claimIn(claims: Claims, name: string): unknown {
  if (Object.hasOwn(claims, name)) return claims[name];
  return name
    .split('.')
    .reduce<unknown>((outer, key) => (isObject(outer) ? lookUp(outer, key) : undefined), claims);
}

/** Providers give a value alone or in a list, as text or as a whole number. Anything else is undefined here. */
export function textsIn(claims: Claims, name: string): (string | undefined)[] {
  return [claimIn(claims, name)]
    .flat()
    .map((value) => values.text.safeParse(Number.isSafeInteger(value) ? String(value) : value).data);
}

/** Why a token that is well signed, and names this site among its audiences, is still not for signing in here. */
export function misuseOf(
  header: { readonly typ?: unknown },
  claims: Claims,
  { clientId, audience }: SignOnSettings,
): string | undefined {
  const type = typeof header.typ === 'string' ? header.typ.toLowerCase().replace(/^application\//, '') : '';
  // Back-Channel Logout 2.4: the event is required, and the type only recommended.
  if (type === 'logout+jwt' || (isObject(claims.events) && LOGOUT_EVENT in claims.events))
    return 'it is a logout token';
  if (audience !== undefined && [claims.aud].flat().includes(audience)) return undefined;
  // Entra's v1 tokens have `appid` for `azp`, and RFC 9068's have `client_id`.
  const holder = claims.azp ?? claims.appid ?? (type === 'at+jwt' ? claims.client_id : undefined) ?? clientId;
  return holder === clientId ? undefined : 'it was issued to another client';
}
