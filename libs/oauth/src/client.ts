import type { ClientAuth } from 'openid-client' with { 'resolution-mode': 'import' };
import type { ClientAuthMethod } from '#libs/settings';

export const PROVIDER_SECONDS = 5;

/** By HTTP Basic, which RFC 6749 2.3.1 asks every provider to take, unless a setting or its document says otherwise. */
export async function authenticationBy(
  secret: string | undefined,
  method?: ClientAuthMethod,
): Promise<ClientAuth> {
  // It is an ES module.
  const oidc = await import('openid-client');
  if (secret === undefined) return oidc.None();
  return (provider, ...request) => {
    const offered = method ? [method] : (provider.token_endpoint_auth_methods_supported ?? []);
    const isInBody = offered.includes('client_secret_post') && !offered.includes('client_secret_basic');
    return (isInBody ? oidc.ClientSecretPost : oidc.ClientSecretBasic)(secret)(provider, ...request);
  };
}
