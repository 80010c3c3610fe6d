import { freePort } from '#libs/local-servers';
import { eventually, ndjson, scratchFile } from './cli';
import { chicago } from './inputs';
import { installation } from './kafka';

export const TOKENS = {
  president: 'the-token-of-the-president',
  reader: 'the-token-of-a-mere-reader',
  303: 'the-token-of-the-day-desk',
  101: 'the-token-of-another-firm',
};

/** As a program would. `user` is a name in TOKENS, or a token. */
export const callerOf =
  (address) =>
  (path, user = undefined, body = undefined, type = 'application/json') =>
    fetch(`http://${address}${path}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        ...(user && { authorization: `Bearer ${TOKENS[user] ?? user}` }),
        ...(body && { 'content-type': type }),
      },
      body: type === 'application/json' && typeof body === 'object' ? JSON.stringify(body) : body,
    });

export const statuses = async (...calls) => (await Promise.all(calls)).map(({ status }) => status);

/** Starts the console or the gateway, with any other services in the same process. */
export async function openSite(site, services = [], { settings = {}, ...options } = {}) {
  const address = settings[`EXPIRY_${site.toUpperCase()}`] ?? `127.0.0.1:${await freePort()}`;
  const house = await installation({
    rehearsal: true,
    ...options,
    settings: {
      [`EXPIRY_${site.toUpperCase()}`]: address,
      EXPIRY_CONSOLE_USERS: `president:${TOKENS.president},reader:${TOKENS.reader}`,
      EXPIRY_GATEWAY_USERS: `303:day desk:${TOKENS[303]},101:clerk:${TOKENS[101]}`,
      ...settings,
    },
  });
  // The test of a console by itself stands in for the services, so it beats for them too.
  if (site === 'console' && services.length === 0) await house.feignHeartbeats();
  const running = await house.serve(site, ...services);
  const call = callerOf(address);
  const read = async (...asked) => (await call(...asked)).json();
  return {
    house,
    running,
    address,
    call,
    read,
    play: (inputs, until) =>
      house.expiry(
        'publish',
        scratchFile('inputs.ndjson', ndjson(inputs)),
        '--advance-clock',
        chicago(until),
      ),
    /** Waits until a view is as expected. */
    shown: (path, user, expected) =>
      eventually(async () => expect(await read(path, user)).toMatchObject(expected), 60_000, 250),
  };
}
