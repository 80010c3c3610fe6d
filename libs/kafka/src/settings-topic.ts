import { type DataOf, inputRecord, readInput, settingsOf } from '#libs/contracts';
import { UsageError } from '#libs/errors';
import type { Rulebook } from '#libs/rules';
import type { KafkaClient } from './client';
import { Publisher } from './publisher';
import { rehearsalTime } from './rehearsal-clock';
import { TopicReader } from './topic-reader';
import { ensureSettingsTopic } from './topics';

type Settings = DataOf<'settings.adopted'>;

/** The settings that have been put in force, oldest first. Of two with one version, the first stands. */
async function history(client: KafkaClient): Promise<{ adopted: Settings[]; lastVersion: number }> {
  const adopted: Settings[] = [];
  // Each version that retention has removed took up an offset.
  let removed = 0;
  for await (const { records, removedBefore } of TopicReader.readAll(client, 'expiry-settings')) {
    removed = removedBefore ?? removed;
    for (const { bytes } of records) {
      const read = readInput(bytes, { topic: 'expiry-settings' });
      if (!('input' in read) || read.input.type !== 'settings.adopted') continue;
      if (read.input.data.version > (adopted.at(-1)?.version ?? 0)) adopted.push(read.input.data);
    }
  }
  return { adopted, lastVersion: adopted.at(-1)?.version ?? removed };
}

/**
 * Puts a rulebook and a secret in force, unless they are already, and returns the history. Settings are an
 * input like any other, so a replay or a rebuild meets each change at the moment that it was made.
 */
export async function announceSettings(
  client: KafkaClient,
  rehearsal: boolean,
  rulebook: Rulebook,
  secret: string,
): Promise<Settings[]> {
  await ensureSettingsTopic(client);
  const { adopted, lastVersion } = await history(client);
  if (JSON.stringify(adopted.at(-1)) === JSON.stringify(settingsOf(lastVersion, rulebook, secret)))
    return adopted;

  const settings = settingsOf(lastVersion + 1, rulebook, secret);
  const at = rehearsal ? (await rehearsalTime(client)) + 1 : Date.now();
  const record = inputRecord(String(settings.version), 'settings.adopted', at, settings);
  const read = readInput(record);
  if ('refusal' in read)
    throw new UsageError(`the configuration cannot be recorded: ${read.refusal.message}`);
  await Publisher.sendOnce(client, 'expiry-settings', [record]);
  return [...adopted, settings];
}
