import { Environment } from '#libs/settings';
import { Access } from './access';

const STATIC_TOKEN = 'the-token-of-the-president';

/** Who a well-signed token with these claims is, or the status that refuses it. */
function visit(site, variables, claims, token = 'a.b.c') {
  const given = Object.entries({ ISSUER: 'https://sso.example', CLIENT_ID: site, ...variables });
  const { users, signOn: settings } = new Environment({
    EXPIRY_CONSOLE_USERS: `president:${STATIC_TOKEN}`,
    ...Object.fromEntries(given.map(([name, value]) => [`EXPIRY_${site.toUpperCase()}_OIDC_${name}`, value])),
  })[site];
  const signOn = { settings, claimsOf: async () => ({ sub: 'ann', ...claims }) };
  return new Access(users, signOn, site === 'gateway')
    .userOf(`Bearer ${token}`)
    .catch((refusal) => refusal.getStatus());
}

describe('a site with a role', () => {
  const ROLE = 'operator';
  const ANN = { name: 'ann' };

  it.each([
    [{ roles: ['staff', 'operator'] }, ANN],
    [{ roles: 'operator' }, ANN],
    [{}, 403],
    [{ roles: [] }, 403],
    [{ roles: ['Operator', 'operators'] }, 403],
    [{ roles: 'former operator' }, 403],
    [{ roles: { operator: false } }, 403],
    [{ groups: ['operator'] }, 403],
    [{ roles: ['operator'], member: '303' }, 403],
  ])('answers %j with %j', async (claims, answer) => {
    expect(await visit('console', { ROLE }, claims)).toEqual(answer);
  });

  it.each([
    ['groups', { groups: [ROLE] }],
    ['realm_access.roles', { realm_access: { roles: [ROLE] } }],
    ['https://house.example/roles', { 'https://house.example/roles': [ROLE] }],
  ])('looks for it in %s, and then nowhere else', async (ROLE_CLAIM, claims) => {
    expect(await visit('console', { ROLE, ROLE_CLAIM }, claims)).toEqual(ANN);
    expect(await visit('console', { ROLE, ROLE_CLAIM }, { roles: [ROLE] })).toBe(403);
  });

  it('may be the gateway', async () => {
    expect(await visit('gateway', { ROLE }, { member: '303' })).toBe(403);
    expect(await visit('gateway', { ROLE }, { member: '303', roles: [ROLE] })).toMatchObject(ANN);
  });

  it('does not ask it of a static token', async () => {
    expect(await visit('console', { ROLE }, {}, STATIC_TOKEN)).toEqual({ name: 'president' });
  });
});

describe('a member claim', () => {
  it.each([['303'], [303], [['303']], [[303]]])('can be %j, which the console refuses', async (member) => {
    expect(await visit('gateway', {}, { member })).toEqual({ name: 'ann', member: '303' });
    expect(await visit('console', {}, { member })).toBe(403);
  });

  it.each([[''], [null], [true], [30.3], [2 ** 53], [[]], [['303', '101']], [['303', null]], [[['303']]]])(
    'cannot be %j',
    async (member) => {
      expect(await visit('gateway', {}, { member })).toBe(403);
    },
  );
});
