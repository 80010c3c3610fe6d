import { authenticationBy, fetchThrough, PROVIDER_SECONDS } from '#libs/oauth';
import type { SignOnSettings } from '#libs/settings';
import type { Claims } from './claims';

const ENTRA_V2_ISSUER = /^(.+\/([\da-f-]{36}))\/v2\.0$/;

/** `url` is an issuer's, or that of its document if the two differ. */
export async function discover(url: string, { clientId, clientSecret, clientAuth, proxy }: SignOnSettings) {
  // Both are ES modules.
  const [jose, oidc] = await Promise.all([import('jose'), import('openid-client')]);
  const fetch = fetchThrough(proxy);
  const config = await oidc.discovery(
    new URL(url),
    clientId,
    undefined,
    await authenticationBy(clientSecret, clientAuth),
    {
      [oidc.customFetch]: fetch,
      timeout: PROVIDER_SECONDS,
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http only on loopback
      execute: url.startsWith('http:') ? [oidc.allowInsecureRequests] : [],
    },
  );
  const { issuer, jwks_uri: keysUrl = '', access_token_issuer: ofAccessTokens } = config.serverMetadata();
  const keys = jose.createRemoteJWKSet(new URL(keysUrl), {
    [jose.customFetch]: (to, request) => fetch(to, { ...request, headers: [...request.headers] }),
    timeoutDuration: PROVIDER_SECONDS * 1000,
  });
  // AD FS names a second one.
  const issuers = typeof ofAccessTokens === 'string' ? [issuer, ofAccessTokens] : [issuer];
  return { oidc, config, keys, issuer, issuers };
}

export type Provider = Awaited<ReturnType<typeof discover>>;

/**
 * Entra gives programs v1 access tokens by default, even from its v2 endpoints. Their issuer and keys are in the
 * tenant's v1 document. The token only says whether to look there: the address comes from the provider.
 */
export function v1DocumentFor({ ver, iss }: Claims, { issuer }: Provider): string | undefined {
  const [, v1, tenant] = ENTRA_V2_ISSUER.exec(issuer) ?? [];
  const isV1 = v1 !== undefined && ver === '1.0' && typeof iss === 'string' && iss.endsWith(`/${tenant}/`);
  return isV1 ? `${v1}/.well-known/openid-configuration` : undefined;
}
