import { execFileSync } from 'node:child_process';
import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { ROOT, scratchFile, start } from '#test/cli';
import { describeOnKafka } from '#test/kafka';
import { callerOf, openSite, statuses } from '#test/sites';
import { freePort } from '#libs/local-servers';

const TENANT = 'aaaabbbb-0000-cccc-1111-dddd2222eeee';
const [SECRET, PROXY_PASSWORD] = ['the-secret-of-the-client', 'the-password-of-the-proxy'];
const [V1_KEY, V2_KEY] = [1, 2].map(() => generateKeyPairSync('ec', { namedCurve: 'P-256' }));

let provider, proxy, origin, network;
/** What the token endpoint answers a client that it knows, as a status, a body and headers. */
let granted;
/** The paths that were asked for, by the way that they came. */
let asked;

const v1Issuer = (tenant = TENANT) => `${origin}/sts/${tenant}/`;
const v2Issuer = () => `${origin}/${TENANT}/v2.0`;

function token(claims, { privateKey } = V2_KEY) {
  const good = { iss: v2Issuer(), aud: 'site', sub: 'desk', member: '303', iat: 1, exp: 2 ** 32 };
  const signed = [{ alg: 'ES256' }, { ...good, ...claims }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const signature = sign('sha256', Buffer.from(signed), { key: privateKey, dsaEncoding: 'ieee-p1363' });
  return `${signed}.${signature.toString('base64url')}`;
}

/** It has two versions as Entra has, and AD FS's `access_token_issuer`. It takes a secret only in the body. */
function answer(path, form) {
  const document = (issuer, keys, methods) => ({
    issuer,
    jwks_uri: `${origin}/${keys}`,
    token_endpoint: `${origin}/token`,
    token_endpoint_auth_methods_supported: methods,
  });
  const found = {
    [`/${TENANT}/v2.0/.well-known/openid-configuration`]: document(v2Issuer(), 'v2', ['client_secret_post']),
    [`/${TENANT}/.well-known/openid-configuration`]: document(v1Issuer(), 'v1'),
    '/adfs/.well-known/openid-configuration': {
      ...document(`${origin}/adfs`, 'v2', ['client_secret_basic', 'client_secret_post']),
      access_token_issuer: `${origin}/adfs/services/trust`,
    },
    '/v1': { keys: [V1_KEY.publicKey.export({ format: 'jwk' })] },
    '/v2': { keys: [V2_KEY.publicKey.export({ format: 'jwk' })] },
  }[path];
  if (path !== '/token') return found ? [200, found] : [404, {}];
  return form.get('client_secret') === SECRET ? granted : [401, { error: 'invalid_client' }];
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

beforeAll(async () => {
  const [key, cert] = [scratchFile('key.pem'), scratchFile('cert.pem')];
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=provider -addext subjectAltName=IP:127.0.0.1`;
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  const tunnels = new Set();
  provider = await listening(
    createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, async (request, response) => {
      asked[tunnels.has(request.socket.remotePort) ? 'proxied' : 'direct'].add(request.url);
      const [status, body, headers] = answer(request.url, new URLSearchParams(await text(request)));
      response
        .writeHead(status, { 'content-type': 'application/json', ...headers })
        .end(JSON.stringify(body));
    }),
  );
  // It leads to the provider, and nowhere else.
  proxy = (await listening(createServer())).on('connect', ({ headers }, client) => {
    client.on('error', () => {});
    if (headers['proxy-authorization'] !== `Basic ${btoa(`house:${PROXY_PASSWORD}`)}`)
      return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    const upstream = connect(provider.address().port, '127.0.0.1', () => {
      tunnels.add(upstream.localPort);
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    }).on('error', () => client.destroy());
  });
  origin = `https://127.0.0.1:${provider.address().port}`;
  network = {
    ...Object.fromEntries(
      ['https_proxy', 'http_proxy', 'HTTP_PROXY', 'no_proxy', 'NO_PROXY'].map((name) => [name, '']),
    ),
    HTTPS_PROXY: `http://house:${PROXY_PASSWORD}@127.0.0.1:${proxy.address().port}`,
    NODE_EXTRA_CA_CERTS: cert,
  };
});
beforeEach(() => {
  asked = { proxied: new Set(), direct: new Set() };
  granted = [200, { access_token: 'granted', token_type: 'Bearer' }];
});
afterAll(() => {
  provider.closeAllConnections();
  [provider, proxy].forEach((server) => server.close());
});

describeOnKafka('single sign-on', () => {
  it("follows a provider's own ways, through a proxy", async () => {
    const operators = `127.0.0.1:${await freePort()}`;
    const { call, running } = await openSite('gateway', ['console'], {
      settings: {
        ...network,
        EXPIRY_GATEWAY_OIDC_ISSUER: v2Issuer(),
        EXPIRY_GATEWAY_OIDC_CLIENT_ID: 'site',
        EXPIRY_GATEWAY_OIDC_CLIENT_SECRET: SECRET,
        EXPIRY_GATEWAY_OIDC_AUDIENCE: 'api://site',
        EXPIRY_CONSOLE: operators,
        EXPIRY_CONSOLE_OIDC_ISSUER: `${origin}/adfs`,
        EXPIRY_CONSOLE_OIDC_CLIENT_ID: 'site',
        EXPIRY_CONSOLE_OIDC_CLIENT_SECRET: SECRET,
        EXPIRY_CONSOLE_OIDC_CLIENT_AUTH: 'client_secret_post',
        EXPIRY_CONSOLE_OIDC_AUDIENCE: 'site',
        EXPIRY_CONSOLE_OIDC_ROLE: 'operator',
      },
    });
    const atConsole = callerOf(operators);
    const session = async (bearer, site = call) => (await site('/api/session', bearer)).status;
    const renewal = (site = call) => site('/sign-on/renew', undefined, { refreshToken: 'kept' });
    const v1 = { iss: v1Issuer(), ver: '1.0', aud: 'api://site', appid: 'program' };
    const adfs = { iss: `${origin}/adfs/services/trust`, member: undefined, appid: 'program' };
    const answers = {
      v2: await session(token({})),
      v1: await session(token(v1, V1_KEY)),
      v1WithAnotherKey: await session(token(v1, V2_KEY)),
      v1OfAnotherTenant: await session(token({ ...v1, iss: v1Issuer(TENANT.replace('a', 'f')) }, V1_KEY)),
      v1OfAnotherHost: await session(token({ ...v1, iss: `${origin}/other/${TENANT}/` }, V1_KEY)),
      v1OfAnotherClient: await session(token({ ...v1, aud: 'site' }, V1_KEY)),
      adfs: await session(token({ ...adfs, roles: ['operator'] }), atConsole),
      adfsWithoutTheRole: await session(token(adfs), atConsole),
      renewals: await statuses(renewal(), renewal(atConsole)),
    };
    for (const [kind, refusal] of Object.entries({
      busy: [429, { error: 'too_many_requests' }],
      unavailable: [400, { error: 'temporarily_unavailable' }],
      challenged: [503, {}, { 'www-authenticate': 'Basic realm="provider"' }],
      garbled: [200, {}],
      revoked: [400, { error: 'invalid_grant' }],
    })) {
      granted = refusal;
      answers[kind] = (await renewal()).status;
    }
    expect({ ...answers, direct: [...asked.direct] }).toEqual({
      v2: 200,
      v1: 200,
      v1WithAnotherKey: 401,
      v1OfAnotherTenant: 401,
      v1OfAnotherHost: 401,
      v1OfAnotherClient: 401,
      adfs: 200,
      adfsWithoutTheRole: 403,
      renewals: [200, 200],
      busy: 503,
      unavailable: 503,
      challenged: 503,
      garbled: 503,
      revoked: 401,
      direct: [],
    });
    const { stderr } = await running.stop();
    expect(stderr).toContain('status 429');
    expect(stderr).not.toMatch(new RegExp(`${SECRET}|${PROXY_PASSWORD}|eyJ|OIDC_ROLE`));
  });
});

describe("Kafka's grant", () => {
  /** The token, or why there is none. Only a new process can be told to trust the provider's certificate. */
  async function grant(settings = {}) {
    const script = `require('./dist/libs/kafka/src/tokens')
      .grant(new (require('#libs/settings').Environment)().kafka.sasl)
      .then(({ access_token }) => access_token, ({ message, retriable = true }) => ({ message, retriable }))
      .then((outcome) => console.log(JSON.stringify(outcome)))`;
    const env = {
      ...network,
      KAFKA_BROKERS: '127.0.0.1:1',
      KAFKA_SASL_MECHANISM: 'oauthbearer',
      KAFKA_OAUTH_TOKEN_URL: `${origin}/token`,
      KAFKA_OAUTH_CLIENT_ID: 'expiry',
      KAFKA_OAUTH_CLIENT_SECRET: SECRET,
      KAFKA_OAUTH_CLIENT_AUTH: 'client_secret_post',
      ...settings,
    };
    return JSON.parse((await start(process.execPath, ['-e', script], { env, cwd: ROOT }).ended).stdout);
  }

  it('goes through the proxy, with its secret in the body, and ignores an ID token', async () => {
    Object.assign(granted[1], { id_token: token({ aud: 'expiry' }), refresh_token: null });
    expect(await grant()).toBe('granted');
    expect(asked).toEqual({ proxied: new Set(['/token']), direct: new Set() });
  });

  it('goes straight to a host in NO_PROXY', async () => {
    expect(await grant({ NO_PROXY: 'other.example,127.0.0.1' })).toBe('granted');
    expect(asked).toEqual({ proxied: new Set(), direct: new Set(['/token']) });
  });

  it("names a proxy's refusal, but not its password", async () => {
    const { message } = await grant({ HTTPS_PROXY: `house:hunter2@127.0.0.1:${proxy.address().port}` });
    expect(message).toMatch(/gives no token.*Proxy.*407/);
    expect(message).not.toContain('hunter2');
  });

  it('is tried again if the provider is busy', async () => {
    granted = [429, {}, { 'www-authenticate': 'Basic realm="provider"' }];
    expect(await grant()).toEqual({ message: expect.stringContaining('status 429'), retriable: true });
  });
});
