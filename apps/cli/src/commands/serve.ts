import { UsageError } from '#libs/errors';
import { lookUp } from '#libs/rules';
import { serve, type Service } from '#libs/service';
import type { CommonOptions } from '../arguments';

const SERVICES: Record<string, () => Promise<Service>> = {
  intake: async () => (await import('#apps/intake')).intake,
  engine: async () => (await import('#apps/engine')).engine,
  relay: async () => (await import('#apps/relay')).relay,
  console: async () => (await import('#apps/console')).operatorConsole,
  gateway: async () => (await import('#apps/gateway')).gateway,
};

/** The console and the gateway are started only by name, since they need users of their own. */
const BY_DEFAULT = ['intake', 'engine', 'relay'];

export async function execute(
  names: string[],
  { rulebook, warnings }: CommonOptions & { warnings: string[] },
): Promise<number> {
  const chosen = [...new Set(names.length > 0 ? names : BY_DEFAULT)].map((name) => {
    const load = lookUp(SERVICES, name);
    if (!load)
      throw new UsageError(`there is no service "${name}"; choose from ${Object.keys(SERVICES).join(', ')}`);
    return load();
  });
  // A failed start can leave a client's retry timer behind, which must not keep the process alive.
  process.exit(await serve(await Promise.all(chosen), rulebook, warnings));
}
