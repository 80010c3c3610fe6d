import { messageOf } from '#libs/errors';
import type { OAuthSettings } from '#libs/settings';

const PROVIDER_SECONDS = 5;
/** Where the provider does not say. */
const USUAL_LIFE_SECONDS = 60;
/** A token is replaced halfway, which leaves the provider the other half in which to be away. */
const SHARE_USED = 0.5;
const RETRY_MS = 2_000;

/** It will not give this client a token, whatever is tried. kafkajs gives up on such an error. */
class ClientRefused extends Error {
  readonly retriable = false;
}

export async function grant({ tokenUrl, clientId, clientSecret, scope, audience }: OAuthSettings) {
  // It is an ES module.
  const oidc = await import('openid-client');
  const provider = { issuer: new URL(tokenUrl).origin, token_endpoint: tokenUrl };
  const config = new oidc.Configuration(
    provider,
    clientId,
    undefined,
    oidc.ClientSecretBasic(clientSecret()),
  );
  config.timeout = PROVIDER_SECONDS;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http only on loopback
  if (tokenUrl.startsWith('http:')) oidc.allowInsecureRequests(config);
  try {
    return await oidc.clientCredentialsGrant(config, {
      ...(scope && { scope }),
      ...(audience && { audience }),
    });
  } catch (error) {
    const code =
      error instanceof oidc.WWWAuthenticateChallengeError
        ? (error.cause[0]?.parameters.error ?? `status ${error.status}`)
        : error instanceof oidc.ResponseBodyError && error.status !== 429 && error.error;
    if (code)
      throw new ClientRefused(`the OAuth provider at ${tokenUrl} refuses client "${clientId}": ${code}`);
    const cause = error instanceof TypeError && error.cause instanceof Error ? error.cause : error;
    // eslint-disable-next-line preserve-caught-error -- it may hold a token, and this one is logged
    throw new Error(`the OAuth provider at ${tokenUrl} gives no token for Kafka: ${messageOf(cause)}`);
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
