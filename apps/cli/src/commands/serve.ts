import { engine } from '#apps/engine';
import { intake } from '#apps/intake';
import { relay } from '#apps/relay';
import { serve } from '#libs/service';
import { Environment, UsageError } from '#libs/settings';
import type { CommonOptions } from '../arguments';

const SERVICES = [intake, engine, relay];

export async function execute(names: string[], { config }: CommonOptions): Promise<number> {
  const known = SERVICES.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`there is no service "${unknown}"; choose from ${known.join(', ')}`);
  const chosen = SERVICES.filter(({ name }) => names.length === 0 || names.includes(name));
  // A failed start can leave a client's retry timer behind, which must not keep the process alive.
  process.exit(await serve(chosen, new Environment(), config));
}
