import { UsageError } from '#libs/errors';
import { HTTPS_URL, type Variables } from './variables';

const CLIENT_AUTH_METHODS = ['client_secret_basic', 'client_secret_post'] as const;

/** How a client shows its secret. */
export type ClientAuthMethod = (typeof CLIENT_AUTH_METHODS)[number];

/** The way to a provider. */
export interface ProxySettings {
  readonly url: string | undefined;
  /** The hosts that are reached without it, as NO_PROXY lists them. */
  readonly exceptions: string;
}

/** An OpenID Connect provider, and this site as its client. */
export interface SignOnSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string | undefined;
  /** For a client that is held to one of the methods that its provider offers. */
  readonly clientAuth: ClientAuthMethod | undefined;
  /** Taken besides the client's id, for the access tokens of programs. */
  readonly audience: string | undefined;
  readonly scope: string;
  readonly nameClaim: string;
  readonly memberClaim: string;
  /** What a token must have in its `roleClaim`, if anything. */
  readonly role: string | undefined;
  readonly roleClaim: string;
  readonly proxy: ProxySettings;
}

export function clientAuthIn(variables: Variables, name: string): ClientAuthMethod | undefined {
  const given = variables.optional(name);
  const method = CLIENT_AUTH_METHODS.find((known) => known === given);
  if (method !== given) throw new UsageError(`${name} must be ${CLIENT_AUTH_METHODS.join(' or ')}`);
  return method;
}

export function proxyIn(variables: Variables): ProxySettings {
  const exceptions = variables.optional('no_proxy') ?? variables.optional('NO_PROXY') ?? '';
  for (const name of ['https_proxy', 'HTTPS_PROXY', 'http_proxy', 'HTTP_PROXY']) {
    const given = variables.optional(name);
    if (!given) continue;
    const url = given.includes('://') ? given : `http://${given}`;
    if (!URL.canParse(url))
      throw new UsageError(`${name} must be a URL such as http://user:password@host:3128`);
    return { url, exceptions };
  }
  return { url: undefined, exceptions };
}

export function signOnIn(variables: Variables, prefix: string): SignOnSettings | undefined {
  const given = (name: string) => variables.optional(`${prefix}_${name}`);
  if ((given('ISSUER') ?? given('CLIENT_ID')) === undefined) return undefined;
  return {
    issuer: variables.read(
      `${prefix}_ISSUER`,
      HTTPS_URL,
      "the provider's https URL; only loopback may be http",
    ),
    clientId: variables.read(`${prefix}_CLIENT_ID`, /./, `given along with ${prefix}_ISSUER`),
    clientSecret: given('CLIENT_SECRET'),
    clientAuth: clientAuthIn(variables, `${prefix}_CLIENT_AUTH`),
    audience: given('AUDIENCE'),
    scope: given('SCOPE') ?? 'openid',
    nameClaim: given('NAME_CLAIM') ?? 'sub',
    memberClaim: given('MEMBER_CLAIM') ?? 'member',
    role: given('ROLE'),
    roleClaim: given('ROLE_CLAIM') ?? 'roles',
    proxy: proxyIn(variables),
  };
}
