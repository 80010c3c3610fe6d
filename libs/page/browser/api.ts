const CALL_MS = 10_000;
/** For an act, which waits for Kafka, and for a download. */
const SLOW_CALL_MS = 120_000;
const KEPT = 'expiry-tokens';

export class NotSignedIn extends Error {}
/** The user is known, and may not do that. */
export class Refused extends Error {}

export interface Tokens {
  readonly token: string;
  /** From single sign-on, where the provider gives one. */
  readonly refreshToken?: string;
}

/** They last as long as the tab, and are never a cookie, so no other site can act with them. */
export const keptTokens = {
  get: () => (JSON.parse(sessionStorage.getItem(KEPT) ?? 'null') as Tokens | null) ?? undefined,
  set: (tokens?: Tokens) => sessionStorage.setItem(KEPT, JSON.stringify(tokens ?? null)),
};

async function request(
  url: string,
  body: object | undefined,
  limitMs: number,
  token?: string,
): Promise<Response> {
  const isFile = body instanceof Blob;
  const response = await fetch(url, {
    method: body ? 'POST' : 'GET',
    headers: {
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': isFile ? 'text/csv' : 'application/json' }),
    },
    body: isFile ? body : body && JSON.stringify(body),
    signal: AbortSignal.timeout(limitMs),
  });
  if (response.ok) return response;
  const { message } = (await response.json().catch(() => ({ message: response.statusText }))) as Error;
  throw new ({ 401: NotSignedIn, 403: Refused }[response.status] ?? Error)(message);
}

export async function signOn<Answer>(step: 'begin' | 'finish' | 'renew', body: object): Promise<Answer> {
  return (await request(`sign-on/${step}`, body, CALL_MS)).json() as Promise<Answer>;
}

type Query = Record<string, string>;

/** The console's or the gateway's API, as one user. */
export class Api {
  /** One renewal serves every call that met the same expired token. */
  private readonly renewals = new Map<string, Promise<Tokens>>();

  constructor(private tokens: Tokens) {}

  async read<View>(path: string, query: Query = {}): Promise<View> {
    return (await this.call(path, query, undefined, CALL_MS)).json() as Promise<View>;
  }

  async text(path: string, query: Query): Promise<string> {
    return (await this.call(path, query, undefined, SLOW_CALL_MS)).text();
  }

  async post<Answer>(path: string, body: object): Promise<Answer> {
    return (await this.call(path, {}, body, SLOW_CALL_MS)).json() as Promise<Answer>;
  }

  private async call(
    path: string,
    query: Query,
    body: object | undefined,
    limitMs: number,
  ): Promise<Response> {
    const url = `api/${path}?${new URLSearchParams(query).toString()}`;
    const { token, refreshToken } = this.tokens;
    try {
      return await request(url, body, limitMs, token);
    } catch (error) {
      if (!(error instanceof NotSignedIn) || refreshToken === undefined) throw error;
      const renewal = this.renewals.get(token) ?? signOn<Tokens>('renew', { refreshToken });
      this.renewals.set(token, renewal);
      this.tokens = await renewal.catch((failure: unknown) => {
        this.renewals.delete(token);
        throw failure;
      });
      if (keptTokens.get()) keptTokens.set(this.tokens);
      return request(url, body, limitMs, this.tokens.token);
    }
  }
}
