import { announceSettings, KafkaClient } from '#libs/kafka';
import { secretIdOf } from '#libs/rules';
import type { ServiceContext } from '#libs/service';

/** Puts this engine's configuration and secret in force. */
export async function announce({ environment, rulebook, log }: ServiceContext): Promise<void> {
  const client = new KafkaClient(environment.kafka, log);
  const history = await announceSettings(client, environment.rehearsal, rulebook, environment.secret);
  log.info({ version: history.at(-1)?.version }, 'settings in force');
  const known = environment.knownSecrets.map(secretIdOf);
  if (history.some(({ secretId }) => !known.includes(secretId)))
    log.warn('an earlier secret is not in EXPIRY_RETIRED_SECRETS; a rebuild from the topics would need it');
}
