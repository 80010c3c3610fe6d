import { counted } from '#libs/board';
import { clockRecord, describeSource, inputRecord } from '#libs/contracts';
import { OutputFile } from '#libs/files';
import { readReceived } from '#libs/pipeline';
import { describeInstant, type Instant } from '#libs/rules';
import { Environment } from '#libs/settings';
import { readInputTopics, settledTime } from '../input-topics';
import { kafkaClient } from '../kafka-client';
import { progress } from '../progress';
import { complain } from '../terminal';

export async function execute(file: string | undefined, options: { until?: Instant }): Promise<number> {
  const client = kafkaClient();
  const { rehearsal } = new Environment();
  const until = await settledTime(client, options.until);
  const output = await OutputFile.create(file);
  const counts = { written: 0, unreadable: 0, incomplete: 0 };
  progress.step('Exporting');

  for await (const { topic, source, records, removedBefore } of readInputTopics(client)) {
    if (removedBefore !== undefined) {
      counts.incomplete++;
      complain(
        `expiry: retention has removed offsets 0 to ${removedBefore - 1} of ${describeSource(source)}`,
      );
    }
    const lines = records.flatMap((record) => {
      const read = readReceived(record, topic, rehearsal ? 'rehearsal' : 'live');
      if ('refusal' in read) {
        counts.unreadable++;
        return [];
      }
      const { id, type, data } = read.input;
      const wanted = read.receivedAt <= until || (type === 'settings.adopted' && data.version === 1);
      return wanted && type !== 'clock.advanced'
        ? inputRecord(id, type, read.receivedAt, data).toString()
        : [];
    });
    await output.writeLines(lines);
    counts.written += lines.length;
    progress.add(records.length);
  }
  // So that a run of this file stops where the export does.
  if (until >= 0) await output.writeLines([clockRecord(until).toString()]);
  await output.close();

  const left =
    counts.unreadable > 0
      ? ` Left out: ${counted(counts.unreadable, 'unreadable record')}; see expiry dead-letters.`
      : '';
  complain(`Exported ${counted(counts.written, 'record')}, received up to ${describeInstant(until)}.${left}`);
  return counts.incomplete > 0 ? 1 : 0;
}
