import { ServiceUnavailableException, UnauthorizedException } from '@nestjs/common';
import type { Logger } from 'pino';
import { reasonFor, refusalIn } from '#libs/oauth';
import type { SignOnSettings } from '#libs/settings';
import { type Claims, misuseOf } from './claims';
import { discover, type Provider, v1DocumentFor } from './discovery';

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

class Refused extends UnauthorizedException {
  constructor(reason: string) {
    super(`single sign-on refuses it: ${reason}`);
  }
}

/** A page takes this as its cue to renew. */
export class Expired extends Refused {}

/** A page knows it by its code, and waits. */
class ProviderAway extends ServiceUnavailableException {
  constructor() {
    const message = 'the sign-on provider cannot be reached; try again';
    super({ message, error: 'Service Unavailable', statusCode: 503, code: 'provider-away' });
  }
}

/** What is wrong with a token, and not with the provider's keys or the way to them. */
async function flawIn(error: unknown): Promise<string | undefined> {
  // It is an ES module.
  const { errors } = await import('jose');
  const isOfKeys = error instanceof errors.JWKSTimeout || error instanceof errors.JWKSInvalid;
  return error instanceof errors.JOSEError && !isOfKeys && error.code !== 'ERR_JOSE_GENERIC'
    ? error.message
    : undefined;
}

/** A company's OpenID Connect provider. It is first asked when it is first needed, so a site starts without it. */
export class SignOn {
  private readonly discovered = new Map<string, Promise<Provider>>();

  constructor(
    readonly settings: SignOnSettings,
    private readonly log: Logger,
  ) {}

  /** Of a token that the provider has signed for this site, and that has not expired. */
  async claimsOf(token: string): Promise<Claims> {
    const { clientId, audience = clientId } = this.settings;
    const jose = await import('jose');
    const unchecked = await Promise.resolve(token)
      .then(jose.decodeJwt)
      .catch((error: unknown) => this.fail(error));
    // Telling this takes no keys, so the answer is the same while the provider is away.
    if (typeof unchecked.exp === 'number' && unchecked.exp + CLOCK_TOLERANCE_SECONDS <= Date.now() / 1000)
      throw new Expired('it has expired');
    const { protectedHeader, payload } = await this.ask(async (provider) => {
      const v1 = v1DocumentFor(unchecked, provider);
      const { keys, issuers } = v1 === undefined ? provider : await this.providerAt(v1);
      return jose.jwtVerify(token, keys, {
        issuer: issuers,
        audience: [clientId, audience],
        requiredClaims: ['exp'],
        clockTolerance: CLOCK_TOLERANCE_SECONDS,
      });
    });
    const misuse = misuseOf(protectedHeader, payload, this.settings);
    if (misuse !== undefined) throw new Refused(misuse);
    return payload;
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
      const granted = await oidc
        .authorizationCodeGrant(config, new URL(url), checks)
        .catch((error: unknown) => {
          if (error instanceof oidc.AuthorizationResponseError) throw new Refused(error.error);
          // The address that the page brings is among what may be invalid.
          if (error instanceof oidc.ClientError && error.code === 'OAUTH_INVALID_RESPONSE')
            throw new Refused(error.message);
          throw error;
        });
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

  private ask<T>(work: (provider: Provider) => Promise<T>): Promise<T> {
    return this.providerAt(this.settings.issuer)
      .then(work)
      .catch((error: unknown) => this.fail(error));
  }

  private providerAt(url: string): Promise<Provider> {
    const provider =
      this.discovered.get(url) ??
      discover(url, this.settings).catch((error: unknown) => {
        this.discovered.delete(url);
        throw error;
      });
    this.discovered.set(url, provider);
    return provider;
  }

  private async fail(error: unknown): Promise<never> {
    if (error instanceof Refused) throw error;
    const { issuer, clientId } = this.settings;
    const refusal = (await flawIn(error)) ?? (await refusalIn(error));
    if (refusal === 'invalid_client')
      this.log.error(
        `the sign-on provider at ${issuer} refuses client "${clientId}"; check its CLIENT_SECRET and CLIENT_AUTH`,
      );
    if (refusal !== undefined) throw new Refused(refusal);
    this.log.error({ err: reasonFor(error) }, `the sign-on provider at ${issuer} did not answer`);
    throw new ProviderAway();
  }
}
