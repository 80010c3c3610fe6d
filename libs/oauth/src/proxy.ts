import type { RequestInit } from 'undici';
import type { ProxySettings } from '#libs/settings';

export type Fetch = (url: string, request: RequestInit) => Promise<Response>;

/**
 * Node's own `fetch` knows nothing of proxies. Calls are few, so each has a connection of its own. A shared one
 * would stay open at a proxy that never answers.
 */
export function fetchThrough({ url: httpsProxy = '', exceptions: noProxy }: ProxySettings): Fetch {
  return async (url, request) => {
    const undici = await import('undici');
    // Plain http is only for loopback, which a proxy could not reach.
    const dispatcher = new undici.EnvHttpProxyAgent({ httpProxy: '', httpsProxy, noProxy });
    try {
      const response = await undici.fetch(url, { ...request, dispatcher });
      const { status, headers, body } = response;
      return new Response(body && (await response.arrayBuffer()), { status, headers: [...headers] });
    } finally {
      await dispatcher.destroy();
    }
  };
}
