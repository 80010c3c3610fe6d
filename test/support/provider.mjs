// A real OpenID Connect provider on loopback. Whoever signs in as `303/desk` is `desk` of member 303.
import process from 'node:process';
import Provider from 'oidc-provider';

const { port, key, clients } = JSON.parse(process.argv[2]);

const provider = new Provider(`http://127.0.0.1:${port}`, {
  jwks: { keys: [key] },
  cookies: { keys: ['only-for-tests'] },
  clients: clients.map((client) => ({ ...client, grant_types: ['authorization_code', 'refresh_token'] })),
  claims: { openid: ['sub'], profile: ['login', 'firm'] },
  conformIdTokenClaims: false,
  issueRefreshToken: () => true,
  findAccount(_, accountId) {
    const [login, firm] = accountId.split('/').reverse();
    return { accountId, claims: () => ({ sub: accountId, login, firm }) };
  },
});
provider.listen(port, '127.0.0.1', () => process.stdout.write('listening\n'));
