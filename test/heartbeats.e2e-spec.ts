import { freePort } from '#libs/local-servers';
import { accessibilityFaults, describeInBrowser, signIn } from '#test/browser';
import { eventually, ndjson, scratchFile, startExpiry } from '#test/cli';
import { chicago, put, settled, trade } from '#test/inputs';
import { describeOnKafka, installation } from '#test/kafka';
import { proxy } from '#test/proxy';
import { callerOf, TOKENS } from '#test/sites';

const address = async () => `127.0.0.1:${await freePort()}`;
const sessionAt = async (site, user) => (await callerOf(site)('/api/session', user)).json();
const says = (page, text) =>
  eventually(async () => expect((await page.locator('.verdict').allInnerTexts()).join()).toMatch(text));

describeOnKafka('heartbeats', () => {
  describeInBrowser('in a browser', () => {
    // The faults come together, since each takes half a minute to show.
    it('tell operators which services have stopped, and members that their figures are stale', async () => {
      const [operators, members, later, monitoring] = await Promise.all(Array.from({ length: 4 }, address));
      const house = await installation({
        rehearsal: true,
        settings: {
          EXPIRY_CONSOLE: operators,
          EXPIRY_GATEWAY: members,
          EXPIRY_CONSOLE_USERS: `reader:${TOKENS.reader}`,
          EXPIRY_GATEWAY_USERS: `303:desk:${TOKENS[303]}`,
        },
      });
      const serve = (services, settings = {}) =>
        startExpiry(['serve', ...services], { ...house.env, ...settings });
      const topic = house.client.nameOf('expiry-heartbeats');
      const url = new URL(house.env.DATABASE_URL);
      const way = await proxy(Number(url.port));
      url.host = way.address;

      try {
        // As after an upgrade, there is no such topic.
        await house.admin((admin) => admin.deleteTopics({ topics: [topic] }));
        const sites = serve(['console', 'gateway', 'intake'], { EXPIRY_MONITORING: monitoring });
        const [engine, relay] = [serve(['engine']), serve(['relay'], { DATABASE_URL: url.href })];
        const inputs = scratchFile('inputs.ndjson', ndjson([trade(20, put(150), '303'), settled()]));
        await house.expiry('publish', inputs, '--advance-clock', chicago('15:00'));
        await eventually(async () => expect((await fetch(`http://${monitoring}/readyz`)).status).toBe(200));
        const [operator, member] = [await signIn(operators, 'reader'), await signIn(members, 303)];
        await member.getByRole('button', { name: 'Instruct: house 150 put' }).waitFor();
        await says(operator, /^Cannot tell No heartbeat is heard from intake, the engine and the relay/);
        await says(member, /cannot tell whether these figures are up to date/);

        expect((await house.expiry('topics')).stdout).toBe(`Created ${topic}.\n`);
        const replicas = await house.serve('intake', 'engine');
        await says(operator, /^All is well/);
        await says(member, /^Cutoff in/);
        expect(engine.stderr.match(/heartbeats cannot be sent/g)).toHaveLength(1);
        expect(sites.stderr.match(/cannot tell whether the services/g)).toHaveLength(2);
        const events = await house.lines();

        // One intake is left. One engine is dead and the other frozen. The relay lives, and its database is away.
        await replicas.stop('SIGKILL');
        engine.signal('SIGSTOP');
        way.target = await freePort();
        way.silence();
        way.mend();
        serve(['console'], { EXPIRY_CONSOLE: later });
        await says(operator, /^Stopped The engine and the relay have stopped/);
        await says(member, /^These figures are stale.*still counts/);
        const stopped = { intake: 'running', engine: 'stopped', relay: 'stopped' };
        for (const site of [operators, later])
          await eventually(async () =>
            expect(await sessionAt(site, 'reader')).toMatchObject({
              feed: 'live',
              figures: 'stale',
              services: stopped,
            }),
          );
        const answer = await callerOf(members)('/api/session', 303);
        const told = await answer.json();
        expect([answer.headers.get('expiry-feed'), told.figures]).toEqual(['live', 'stale']);
        expect(JSON.stringify(told) + (await member.locator('body').innerText())).not.toMatch(
          /intake|engine|relay/i,
        );
        expect(relay.stderr).toContain('the relay failed and will try again');
        expect([await accessibilityFaults(operator), await accessibilityFaults(member)]).toEqual([[], []]);

        engine.signal('SIGCONT');
        way.target = Number(new URL(house.env.DATABASE_URL).port);
        await says(operator, /^All is well/);
        await says(member, /^Cutoff in/);
        expect(await sessionAt(members, 303)).toMatchObject({ figures: 'current' });
        expect([await house.lines(), operator.problems, member.problems]).toEqual([events, [], []]);
      } finally {
        way.close();
      }
    }, 300_000);
  });
});
