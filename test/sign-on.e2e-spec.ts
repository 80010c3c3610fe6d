import { createHmac, generateKeyPairSync, sign } from 'node:crypto';
import { join } from 'node:path';
import { freePort } from '#libs/local-servers';
import { describeInBrowser, openPage, shows } from '#test/browser';
import { eventually, expiry, start } from '#test/cli';
import { put, settled, trade } from '#test/inputs';
import { describeOnKafka } from '#test/kafka';
import { dataOf } from '#test/results';
import { callerOf, openSite, statuses } from '#test/sites';

const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const KEY = newKey();
const SECRET = 'the-secret-of-the-gateway';

async function openSites(...services) {
  const [port, gateway, operators] = [
    await freePort(),
    `127.0.0.1:${await freePort()}`,
    `127.0.0.1:${await freePort()}`,
  ];
  const issuer = `http://127.0.0.1:${port}`;
  const clients = [
    { client_id: 'gateway', client_secret: SECRET, redirect_uris: [`http://${gateway}/`] },
    { client_id: 'console', token_endpoint_auth_method: 'none', redirect_uris: [`http://${operators}/`] },
  ];
  async function startProvider() {
    const setup = { port, clients, key: { ...KEY.export({ format: 'jwk' }), kid: 'one' } };
    const running = start(process.execPath, [join(__dirname, 'support/provider.mjs'), JSON.stringify(setup)]);
    await eventually(() => expect(running.stdout + running.stderr).toContain('listening'));
    return running;
  }
  const signOn = (site) =>
    Object.entries({
      ISSUER: issuer,
      CLIENT_ID: site,
      SCOPE: 'openid profile',
      NAME_CLAIM: 'login',
      MEMBER_CLAIM: 'firm',
    }).map(([name, value]) => [`EXPIRY_${site.toUpperCase()}_OIDC_${name}`, value]);
  const settings = {
    ...Object.fromEntries(['gateway', 'console'].flatMap(signOn)),
    EXPIRY_GATEWAY: gateway,
    EXPIRY_GATEWAY_OIDC_CLIENT_SECRET: SECRET,
    EXPIRY_GATEWAY_OIDC_AUDIENCE: 'members-api',
    EXPIRY_CONSOLE: operators,
    EXPIRY_CONSOLE_USERS: '',
  };

  /** As the provider would sign one, unless told otherwise. */
  function token(claims = {}, { alg = 'RS256', key = KEY } = {}) {
    const good = {
      iss: issuer,
      aud: 'gateway',
      exp: Math.floor(Date.now() / 1000) + 600,
      login: 'desk',
      firm: '303',
    };
    const signed = [
      { alg, kid: 'one' },
      { ...good, ...claims },
    ]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
    const signature = {
      RS256: () => sign('sha256', Buffer.from(signed), key),
      HS256: () => createHmac('sha256', SECRET).update(signed).digest(),
      none: () => Buffer.alloc(0),
    }[alg]();
    return `${signed}.${signature.toString('base64url')}`;
  }
  return {
    ...(await openSite('gateway', ['console', ...services], { settings })),
    operators,
    startProvider,
    token,
  };
}

async function signOnAs(address, login) {
  const page = await openPage('about:blank');
  // The provider's own pages ask for a font from elsewhere.
  await page.route(
    (url) => url.hostname !== '127.0.0.1',
    (route) => route.abort(),
  );
  await page.goto(`http://${address}/`);
  await page.getByRole('button', { name: 'Use single sign-on' }).click();
  await page.locator('[name=login]').fill(login);
  await page.locator('[name=password]').fill('any');
  await page.getByRole('button', { name: 'Sign-in' }).click();
  await page.getByRole('button', { name: 'Continue' }).click();
  return page;
}

describeOnKafka('single sign-on', () => {
  it("takes the provider's tokens for this site and no others, and static tokens whatever the provider does", async () => {
    const { call, read, operators, startProvider, token, running } = await openSites();
    const session = (bearer) => call('/api/session', bearer);
    expect(await statuses(session(token()), session(303))).toEqual([503, 200]);
    await startProvider();

    expect((await read('/api/session', token())).user).toMatchObject({ name: 'desk', member: '303' });
    expect(await statuses(session(token({ aud: ['members-api'] })), session(303))).toEqual([200, 200]);
    const refused = {
      expired: token({ exp: Math.floor(Date.now() / 1000) - 60 }),
      endless: token({ exp: undefined }),
      foreignAudience: token({ aud: 'console' }),
      foreignIssuer: token({ iss: 'http://127.0.0.1:1' }),
      wronglySigned: token({}, { key: newKey() }),
      unsigned: token({}, { alg: 'none' }),
      signedWithTheClientSecret: token({}, { alg: 'HS256' }),
      garbled: 'a.b.c',
    };
    for (const [kind, bearer] of Object.entries(refused))
      expect([kind, (await session(bearer)).status]).toEqual([kind, 401]);
    expect(
      await statuses(session(token({ firm: undefined })), session(token({ firm: ['303', '101'] }))),
    ).toEqual([403, 403]);

    const atConsole = (claims) => callerOf(operators)('/api/session', token(claims));
    expect(
      await statuses(
        atConsole({}),
        atConsole({ aud: 'console' }),
        atConsole({ aud: 'console', firm: undefined }),
      ),
    ).toEqual([401, 403, 200]);
    expect((await running.stop()).stderr).not.toMatch(new RegExp(`${SECRET}|eyJ`));
  });

  describeInBrowser('in a browser', () => {
    it('signs a member and a designee in, records who sent a request, and renews a token that has expired', async () => {
      const { house, address, operators, play, startProvider, token } = await openSites(
        'intake',
        'engine',
        'relay',
      );
      await Promise.all([startProvider(), play([trade(20, put(150), '303'), settled()], '17:00')]);
      const page = await signOnAs(address, '303/night-desk');
      await shows(page, 'night-desk · member 303');
      expect(page.url()).toBe(`http://${address}/`);

      await page.evaluate(
        (expired) => {
          const kept = JSON.parse(sessionStorage.getItem('expiry-tokens'));
          sessionStorage.setItem('expiry-tokens', JSON.stringify({ ...kept, token: expired }));
        },
        token({ exp: 1 }),
      );
      await page.reload();
      await page.getByRole('button', { name: 'Instruct' }).click();
      await page.getByRole('button', { name: 'Send instruction' }).click();
      await page.getByRole('button', { name: 'Confirm' }).click();
      await shows(page, 'Received at');
      expect(dataOf(await house.events(), 'instruction.accepted')).toMatchObject([
        { member: '303', sentBy: 'night-desk' },
      ]);

      await shows(await signOnAs(operators, 'president'), 'president · designee');
      await shows(await signOnAs(operators, '303/president'), "it is a member's and not an operator's");
    });
  });
});

describe('single sign-on', () => {
  it.each([
    [
      { EXPIRY_GATEWAY_OIDC_ISSUER: 'http://sso.example', EXPIRY_GATEWAY_OIDC_CLIENT_ID: 'gateway' },
      'only loopback may be http',
    ],
    [{ EXPIRY_GATEWAY_OIDC_ISSUER: 'https://sso.example' }, 'EXPIRY_GATEWAY_OIDC_CLIENT_ID is not set'],
  ])('is not set up by %j', async (settings, message) => {
    const result = await expiry(['serve', 'gateway'], { KAFKA_BROKERS: '127.0.0.1:1', ...settings });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
