import { Tokens } from './tokens';

/** Its tokens are numbered, and last an hour. */
function provider() {
  const state = { isAway: false, issued: 0 };
  const tokens = new Tokens(async () => {
    if (state.isAway) throw new Error('away');
    return { access_token: `token ${++state.issued}`, expires_in: 3_600 };
  });
  const after = (seconds) => (jest.advanceTimersByTime(1000 * seconds), tokens.current());
  return { state, tokens, after };
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('a token for Kafka', () => {
  it('is shared by all who ask, and replaced halfway through its life', async () => {
    const { after } = provider();
    expect(await Promise.all([after(0), after(0)])).toEqual(['token 1', 'token 1']);
    expect([await after(1_799), await after(1)]).toEqual(['token 1', 'token 2']);
  });

  it('serves while the provider is away, but not once it has expired', async () => {
    const { state, after } = provider();
    await after(0);
    state.isAway = true;
    expect(await after(3_599)).toBe('token 1');
    await expect(after(1)).rejects.toThrow('away');
  });

  it('that a broker refuses is replaced within seconds', async () => {
    const { tokens, after } = provider();
    tokens.doubt(await after(0));
    expect([await after(1), await after(1)]).toEqual(['token 1', 'token 2']);
  });
});
