// A real OpenID Connect provider on loopback. Whoever signs in as `303/desk` is `desk` of member 303.
import process from 'node:process';
import Provider from 'oidc-provider';

const { port, key, clients, tokenSeconds } = JSON.parse(process.argv[2]);

const provider = new Provider(`http://127.0.0.1:${port}`, {
  jwks: { keys: [key] },
  cookies: { keys: ['only-for-tests'] },
  clients: clients.map((client) => ({ grant_types: ['authorization_code', 'refresh_token'], ...client })),
  claims: { openid: ['sub'], profile: ['login', 'firm'] },
  ttl: { ClientCredentials: tokenSeconds ?? 600 },
  features: {
    clientCredentials: { enabled: true },
    // A program's token is a JWT for the audience that it asks for.
    resourceIndicators: {
      defaultResource: ({ oidc: { body } }) => body?.audience && `urn:${body.audience}`,
      getResourceServerInfo: (_, resource) => ({
        audience: resource.slice(4),
        scope: 'kafka',
        accessTokenFormat: 'jwt',
      }),
    },
  },
  conformIdTokenClaims: false,
  issueRefreshToken: () => true,
  findAccount(_, accountId) {
    const [login, firm] = accountId.split('/').reverse();
    return { accountId, claims: () => ({ sub: accountId, login, firm }) };
  },
});
provider.on('client_credentials.issued', () => process.stdout.write('issued\n'));
provider.listen(port, '127.0.0.1', () => process.stdout.write('listening\n'));
