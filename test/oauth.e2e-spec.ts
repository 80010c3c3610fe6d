import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '#libs/local-servers';
import { eventually, EXAMPLE, expiry, scratchFile, start, startExpiry } from '#test/cli';
import { emptyDatabaseUrl } from '#test/database';
import { chicago } from '#test/inputs';
import { describeOnKafka } from '#test/kafka';
import { startKafka } from '#tools/kafka/broker';

const SECRETS = ['the-first-secret-of-this-test', 'the-second-secret-of-this-test'];
const TOKEN_SECONDS = 8;

describeOnKafka('on a broker that takes only OAUTHBEARER', () => {
  let kafka;
  afterAll(() => kafka?.server.remove());

  it('the services outlive their tokens, a provider that is away and a new secret, and each refusal names its cause', async () => {
    const [port, broker] = [await freePort(), `127.0.0.1:${await freePort()}`];
    const issuer = `http://127.0.0.1:${port}`;
    const key = {
      ...generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }),
      kid: 'one',
    };
    async function startProvider(secret) {
      const client = {
        client_id: 'expiry',
        client_secret: secret,
        grant_types: ['client_credentials'],
        response_types: [],
        redirect_uris: [],
      };
      const setup = { port, key, clients: [client], tokenSeconds: TOKEN_SECONDS };
      const running = start(process.execPath, [
        join(__dirname, 'support/provider.mjs'),
        JSON.stringify(setup),
      ]);
      await eventually(() => expect(running.stdout).toContain('listening'));
      return running;
    }
    const provider = await startProvider(SECRETS[0]);

    const [listener, oauth] = [
      'listener.name.sasl_plaintext',
      'org.apache.kafka.common.security.oauthbearer',
    ];
    kafka = await startKafka({
      listeners: [{ bound: `SASL_PLAINTEXT://${broker}` }],
      javaFlags: `-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${issuer}/jwks`,
      settings: {
        'sasl.enabled.mechanisms': 'OAUTHBEARER',
        'connections.max.reauth.ms': '3600000',
        [`${listener}.oauthbearer.sasl.jaas.config`]: `${oauth}.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";`,
        [`${listener}.oauthbearer.sasl.server.callback.handler.class`]: `${oauth}.OAuthBearerValidatorCallbackHandler`,
        'sasl.oauthbearer.jwks.endpoint.url': `${issuer}/jwks`,
        'sasl.oauthbearer.expected.issuer': issuer,
        'sasl.oauthbearer.expected.audience': 'kafka',
        'sasl.oauthbearer.clock.skew.seconds': '0',
      },
    });
    const env = {
      DATABASE_URL: await emptyDatabaseUrl(),
      KAFKA_BROKERS: broker,
      KAFKA_SASL_MECHANISM: 'OAUTHBEARER',
      KAFKA_OAUTH_TOKEN_URL: `${issuer}/token`,
      KAFKA_OAUTH_CLIENT_ID: 'expiry',
      KAFKA_OAUTH_CLIENT_SECRET_FILE: scratchFile('secret', SECRETS[0]),
      KAFKA_OAUTH_AUDIENCE: 'kafka',
      KAFKA_OAUTH_SCOPE: 'kafka',
      KAFKA_OAUTH_EXTENSIONS: 'logicalCluster=lkc-1',
      EXPIRY_REHEARSAL: 'true',
      EXPIRY_SECRET: 'example',
      LOG_LEVEL: 'debug',
    };
    const failure = (cause) => ({ code: 1, stderr: expect.stringMatching(cause) });
    expect(await expiry(['topics'], env)).toMatchObject({ code: 0 });
    expect(await expiry(['topics'], { ...env, KAFKA_OAUTH_CLIENT_SECRET: 'wrong' })).toMatchObject(
      failure(/refuses client "expiry": invalid_client/),
    );
    expect(await expiry(['topics'], { ...env, KAFKA_OAUTH_AUDIENCE: 'another' })).toMatchObject(
      failure(/broker at .* refuses the token.*invalid_token/),
    );

    // The broker ends each session with its token, so a fourth token is well beyond the first one's life.
    const issued = () => provider.stdout.match(/issued/g).length;
    const before = issued();
    const services = startExpiry(['serve'], env);
    await eventually(() => expect(services.stderr).toContain('"msg":"reading"'));
    const settled = services.stderr.length;
    await eventually(() => expect(issued()).toBeGreaterThanOrEqual(before + 4));
    expect(services.stderr.slice(settled)).not.toMatch(/"level":"(error|fatal)"|joining the group again/);

    await provider.stop();
    expect(await expiry(['topics'], env)).toMatchObject(
      failure(/OAuth provider at .* gives no token.*ECONNREFUSED/),
    );
    await eventually(() => expect(services.stderr).toContain('gives no token'));
    writeFileSync(env.KAFKA_OAUTH_CLIENT_SECRET_FILE, SECRETS[1]);
    await startProvider(SECRETS[1]);
    await expiry(['publish', EXAMPLE, '--advance-clock', chicago('23:00')], env);
    expect((await expiry(['summary', '--wait-for', 'ZCW/2018-12'], env)).stdout).toContain('48 exercised');
    // Every JWT begins with eyJ.
    expect((await services.stop()).stderr).not.toMatch(new RegExp(`${SECRETS.join('|')}|eyJ`));
  });
});
