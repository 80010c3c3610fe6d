import { isObject } from '#libs/contracts';
import { authenticationBy, fetchThrough, PROVIDER_SECONDS, reasonFor, refusalIn } from '#libs/oauth';
import type { OAuthSettings } from '#libs/settings';

/** Where the provider does not say. */
const USUAL_LIFE_SECONDS = 60;
/** A token is replaced halfway, which leaves the provider the other half in which to be away. */
const SHARE_USED = 0.5;
const RETRY_MS = 2_000;

/** It will not give this client a token, whatever is tried. kafkajs gives up on such an error. */
class ClientRefused extends Error {
  readonly retriable = false;
}

/**
 * Keycloak adds an ID token if the scope has `openid`. openid-client would check it against the issuer, which a token
 * URL does not tell, so it is shown only what Kafka needs.
 */
async function accessTokenOnly(response: Response): Promise<Response> {
  const body: unknown = await response
    .clone()
    .json()
    .catch(() => undefined);
  if (response.status !== 200 || !isObject(body)) return response;
  const { access_token, token_type, expires_in } = body;
  return Response.json({ access_token, token_type, expires_in });
}

export async function grant(settings: OAuthSettings) {
  const { tokenUrl, clientId, clientSecret, clientAuth, scope, audience, proxy } = settings;
  // It is an ES module.
  const oidc = await import('openid-client');
  const provider = { issuer: new URL(tokenUrl).origin, token_endpoint: tokenUrl };
  const config = new oidc.Configuration(
    provider,
    clientId,
    undefined,
    await authenticationBy(clientSecret(), clientAuth),
  );
  config[oidc.customFetch] = (url, request) => fetchThrough(proxy)(url, request).then(accessTokenOnly);
  config.timeout = PROVIDER_SECONDS;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http only on loopback
  if (tokenUrl.startsWith('http:')) oidc.allowInsecureRequests(config);
  try {
    return await oidc.clientCredentialsGrant(config, {
      ...(scope && { scope }),
      ...(audience && { audience }),
    });
  } catch (error) {
    const code = await refusalIn(error);
    if (code)
      throw new ClientRefused(`the OAuth provider at ${tokenUrl} refuses client "${clientId}": ${code}`);
    // eslint-disable-next-line preserve-caught-error -- it may hold a token, and this one is logged
    throw new Error(`the OAuth provider at ${tokenUrl} gives no token for Kafka: ${reasonFor(error)}`);
  }
}

/** Access tokens for SASL OAUTHBEARER. All connections share one, and each asks again before its session ends. */
export class Tokens {
  private held: { value: string; renewAt: number; expiresAt: number } | undefined;
  private renewal: Promise<string> | undefined;

  constructor(private readonly ask: () => Promise<{ access_token: string; expires_in?: number }>) {}

  async current(): Promise<string> {
    const { held } = this;
    if (held && performance.now() < held.renewAt) return held.value;
    try {
      return await (this.renewal ??= this.renew().finally(() => (this.renewal = undefined)));
    } catch (error) {
      if (!held || performance.now() >= held.expiresAt) throw error;
      held.renewAt = Math.min(performance.now() + RETRY_MS, held.expiresAt);
      return held.value;
    }
  }

  /** A broker has refused one, as it may once the provider has a new key. The next is asked for soon. */
  doubt(value: string): void {
    if (this.held?.value === value)
      this.held.renewAt = Math.min(this.held.renewAt, performance.now() + RETRY_MS);
  }

  private async renew(): Promise<string> {
    const askedAt = performance.now();
    const { access_token: value, expires_in: seconds = USUAL_LIFE_SECONDS } = await this.ask();
    this.held = {
      value,
      renewAt: askedAt + 1000 * seconds * SHARE_USED,
      expiresAt: askedAt + 1000 * seconds,
    };
    return value;
  }
}
