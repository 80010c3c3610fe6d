import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** One that has been given out may not be listened on yet. */
const given = new Set<number>();

/** From below the range that outgoing connections use, so that none takes it while its server restarts. */
export async function freePort(): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(15_000, 32_000);
    if (given.has(port)) continue;
    given.add(port);
    const server = createServer();
    try {
      await once(server.listen(port, LOOPBACK), 'listening');
      await once(server.close(), 'close');
      return port;
    } catch (error) {
      if (attempt >= 20) throw error;
    }
  }
}
