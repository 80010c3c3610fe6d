import { messageOf } from '#libs/errors';

/** Request Timeout and Too Many Requests. */
const PASSING_STATUSES = [408, 429];
const PASSING_CODES = ['temporarily_unavailable', 'server_error', 'slow_down'];

/** The provider's code, if it has refused a request and would do so again. One that is only busy has not. */
export async function refusalIn(error: unknown): Promise<string | undefined> {
  // It is an ES module.
  const oidc = await import('openid-client');
  if (!(error instanceof oidc.ResponseBodyError || error instanceof oidc.WWWAuthenticateChallengeError))
    return undefined;
  const code =
    error instanceof oidc.ResponseBodyError
      ? error.error
      : (error.cause[0]?.parameters.error ?? `status ${error.status}`);
  const passes =
    error.status >= 500 || PASSING_STATUSES.includes(error.status) || PASSING_CODES.includes(code);
  return passes ? undefined : code;
}

/** Why a call to a provider failed, fit for a log. The error itself may hold a token. */
export function reasonFor(error: unknown): string {
  if (!(error instanceof Error)) return messageOf(error);
  const response = 'response' in error ? error.response : error.cause;
  if (response instanceof Response) return `${error.message}, with status ${response.status}`;
  // All that `fetch` says is that it failed.
  let cause = error;
  if (error.name === 'TypeError') while (cause.cause instanceof Error) cause = cause.cause;
  return messageOf(cause);
}
