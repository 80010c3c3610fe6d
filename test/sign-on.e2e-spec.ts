import { createHmac, generateKeyPairSync, sign } from 'node:crypto';
import { join } from 'node:path';
import { freePort } from '#libs/local-servers';
import { accessibilityFaults, describeInBrowser, openPage, shows } from '#test/browser';
import { eventually, expiry, start } from '#test/cli';
import { put, settled, trade } from '#test/inputs';
import { describeOnKafka } from '#test/kafka';
import { dataOf } from '#test/results';
import { callerOf, openSite, statuses, TOKENS } from '#test/sites';

const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const KEY = newKey();
const SECRET = 'the-secret-of-the-gateway';
const LOGOUT = { events: { 'http://schemas.openid.net/event/backchannel-logout': {} } };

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
    // A provider on plain http is on loopback, and is never sought through a proxy.
    HTTP_PROXY: `http://127.0.0.1:${await freePort()}`,
  };

  /** As the provider would sign one, unless told otherwise. */
  function token(claims = {}, { alg = 'RS256', key = KEY, typ = undefined } = {}) {
    const good = {
      iss: issuer,
      aud: 'gateway',
      exp: Math.floor(Date.now() / 1000) + 600,
      login: 'desk',
      firm: '303',
    };
    const signed = [
      { alg, typ, kid: 'one' },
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

/** A tab whose session lapses on cue. */
async function openTab(address, token) {
  const page = await openPage(`http://${address}/`);
  const first = { token: token(), refreshToken: 'first' };
  return {
    page,
    first,
    instruct: page.getByRole('button', { name: /^(Instruct|Change):/ }),
    kept: () => page.evaluate(() => JSON.parse(sessionStorage.getItem('expiry-tokens'))),
    async begin() {
      await page.unrouteAll();
      await page.evaluate((tokens) => sessionStorage.setItem('expiry-tokens', tokens), JSON.stringify(first));
      await page.reload();
    },
    lapse: () =>
      page.route('**/api/**', (route) => {
        const headers = route.request().headers();
        if (headers.authorization.endsWith(first.token))
          headers.authorization = `Bearer ${token({ exp: 1 })}`;
        return route.continue({ headers });
      }),
  };
}

async function expectToWaitForTheProvider({ page, first, instruct, kept, lapse }, renewed) {
  await instruct.click();
  await lapse();
  await shows(page, 'Your session has expired, and the sign-on provider cannot be reached.');
  expect(await page.locator('body').innerText()).not.toMatch(/303|ZCW|gateway/);
  expect([await kept(), await accessibilityFaults(page)]).toEqual([first, []]);
  await page.route('**/sign-on/renew', (route) => route.fulfill({ json: renewed }));
  await instruct.waitFor();
  expect(await kept()).toEqual(renewed);
}

async function expectNextUserToOutlast({ page, instruct, kept, begin, lapse }, lateRenewal) {
  await begin();
  await instruct.waitFor();
  const renewals = [];
  await page.route('**/sign-on/renew', (route) => renewals.push(route));
  await lapse();
  await eventually(() => expect(renewals).toHaveLength(1));
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('Token').fill(TOKENS[101]);
  await page.keyboard.press('Enter');
  await shows(page, 'clerk · member 101');
  await renewals[0].fulfill(lateRenewal);
  await page.waitForTimeout(300);
  expect(await kept()).toEqual({ token: TOKENS[101] });
}

describeOnKafka('single sign-on', () => {
  it("takes the provider's tokens for this site and no others, and static tokens whatever the provider does", async () => {
    const { call, read, operators, startProvider, token, running } = await openSites();
    const session = (bearer) => call('/api/session', bearer);
    expect(await statuses(session(token()), session(303))).toEqual([503, 200]);
    // A page renews only on 401, so that must come without the provider, and however many strangers ask.
    const lapsed = token({ exp: 1 });
    const flood = await statuses(...Array.from({ length: 501 }, () => session(lapsed)));
    expect(new Set(flood)).toEqual(new Set([401]));
    await startProvider();

    expect((await read('/api/session', token())).user).toMatchObject({ name: 'desk', member: '303' });
    expect(await statuses(session(token({ aud: ['members-api'] })), session(303))).toEqual([200, 200]);
    expect(
      await statuses(
        session(token({ azp: 'gateway' })),
        session(token({ aud: 'members-api', azp: 'program' })),
        session(token({ aud: ['gateway', 'members-api'], azp: 'program' })),
        session(token({ client_id: 'a claim of the company', events: ['another'] })),
      ),
    ).toEqual([200, 200, 200, 200]);
    const refused = {
      ofAnotherClient: token({ azp: 'wiki' }),
      sharedWithAnotherClient: token({ aud: ['wiki', 'gateway'], azp: 'wiki' }),
      accessOfAnotherClient: token({ client_id: 'wiki' }, { typ: 'at+jwt' }),
      logout: token(LOGOUT),
      typedLogout: token({}, { typ: 'application/Logout+JWT' }),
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
        atConsole({ aud: 'console', firm: undefined, azp: 'wiki' }),
        atConsole({ aud: 'console', firm: undefined, ...LOGOUT }),
      ),
    ).toEqual([401, 403, 200, 401, 401]);
    expect(running.stderr.match(/"level":"warn".*EXPIRY_CONSOLE_OIDC_ROLE/g)).toHaveLength(1);
    expect((await running.stop()).stderr).not.toMatch(new RegExp(`${SECRET}|eyJ`));
  });

  describeInBrowser('in a browser', () => {
    it('signs a member and a designee in, records who sent a request, renews a token, waits for the provider, and keeps two users of a tab apart', async () => {
      const { house, address, operators, play, startProvider, token } = await openSites(
        'intake',
        'engine',
        'relay',
      );
      const [tab] = await Promise.all([
        openTab(address, token),
        play([trade(20, put(150), '303'), settled()], '17:00'),
      ]);
      await tab.begin();
      await shows(tab.page, 'The sign-on provider cannot be reached, so your session cannot be checked.');
      const provider = await startProvider();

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

      await tab.instruct.waitFor();
      await provider.stop();
      const renewed = { token: token({ login: 'renewed' }), refreshToken: 'second' };
      await expectToWaitForTheProvider(tab, renewed);
      await expectNextUserToOutlast(tab, { json: renewed });
      await expectNextUserToOutlast(tab, { status: 401, json: {} });
      expect(tab.page.problems).toEqual([]);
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
