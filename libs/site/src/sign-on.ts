import { ServiceUnavailableException, UnauthorizedException } from '@nestjs/common';
import type { Logger } from 'pino';
import type { SignOnSettings } from '#libs/settings';

const PROVIDER_SECONDS = 5;
const CLOCK_TOLERANCE_SECONDS = 30;

/** What a page keeps while its user is away at the provider. */
export interface Departure {
  readonly url: string;
  readonly state: string;
  readonly verifier: string;
}

export interface Tokens {
  readonly token: string;
  readonly refreshToken: string | undefined;
}

async function discover({ issuer, clientId, clientSecret }: SignOnSettings) {
  // Both are ES modules.
  const [jose, oidc] = await Promise.all([import('jose'), import('openid-client')]);
  const config = await oidc.discovery(
    new URL(issuer),
    clientId,
    undefined,
    clientSecret === undefined ? oidc.None() : oidc.ClientSecretBasic(clientSecret),
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- the settings allow http only on loopback
    { timeout: PROVIDER_SECONDS, execute: issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [] },
  );
  const metadata = config.serverMetadata();
  const keys = jose.createRemoteJWKSet(new URL(metadata.jwks_uri ?? ''), {
    timeoutDuration: PROVIDER_SECONDS * 1000,
  });
  return { jose, oidc, config, keys, issuer: metadata.issuer };
}

type Provider = Awaited<ReturnType<typeof discover>>;

/** What is wrong with a token or a grant, and not with the provider or the way to it. */
function isRefusal({ jose: { errors }, oidc }: Provider, error: unknown): error is Error {
  if (error instanceof errors.JOSEError)
    return !(
      error instanceof errors.JWKSTimeout ||
      error instanceof errors.JWKSInvalid ||
      error.code === 'ERR_JOSE_GENERIC'
    );
  if (error instanceof oidc.ClientError) return error.code === 'OAUTH_INVALID_RESPONSE';
  return (
    error instanceof oidc.AuthorizationResponseError ||
    (error instanceof oidc.ResponseBodyError && error.status < 500)
  );
}

/** A company's OpenID Connect provider. It is first asked when it is first needed, so a site starts without it. */
export class SignOn {
  private provider: Promise<Provider> | undefined;

  constructor(
    readonly settings: SignOnSettings,
    private readonly log: Logger,
  ) {}

  /** Of a token that the provider has signed for this site, and that has not expired. */
  claimsOf(token: string): Promise<Record<string, unknown>> {
    const { clientId, audience = clientId } = this.settings;
    return this.ask(async ({ jose, keys, issuer }) => {
      const checks = {
        issuer,
        audience: [clientId, audience],
        requiredClaims: ['exp'],
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
      };
      return (await jose.jwtVerify(token, keys, checks)).payload;
    });
  }

  /** The authorization code flow, with PKCE. The provider takes only a `page` that is registered with it. */
  begin(page: string): Promise<Departure> {
    return this.ask(async ({ oidc, config }) => {
      const [state, verifier] = [oidc.randomState(), oidc.randomPKCECodeVerifier()];
      const url = oidc.buildAuthorizationUrl(config, {
        redirect_uri: page,
        scope: this.settings.scope,
        state,
        code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      });
      return { url: url.href, state, verifier };
    });
  }

  /** `url` is now the one that the provider sent the user back to. */
  finish({ url, state, verifier }: Departure): Promise<Tokens> {
    return this.ask(async ({ oidc, config }) => {
      const checks = { expectedState: state, pkceCodeVerifier: verifier, idTokenExpected: true };
      const granted = await oidc.authorizationCodeGrant(config, new URL(url), checks);
      return { token: granted.id_token ?? '', refreshToken: granted.refresh_token };
    });
  }

  renew(refreshToken: string): Promise<Tokens> {
    return this.ask(async ({ oidc, config }) => {
      const granted = await oidc.refreshTokenGrant(config, refreshToken);
      return {
        token: granted.id_token ?? granted.access_token,
        refreshToken: granted.refresh_token ?? refreshToken,
      };
    });
  }

  private async ask<T>(work: (provider: Provider) => Promise<T>): Promise<T> {
    let provider: Provider | undefined;
    try {
      provider = await (this.provider ??= discover(this.settings));
      return await work(provider);
    } catch (err) {
      if (!provider) this.provider = undefined;
      else if (isRefusal(provider, err))
        throw new UnauthorizedException(`single sign-on refuses it: ${err.message}`);
      this.log.error({ err }, `the sign-on provider at ${this.settings.issuer} did not answer`);
      throw new ServiceUnavailableException('the sign-on provider cannot be reached; try again');
    }
  }
}
