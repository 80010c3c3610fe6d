import { withLiveDatabase } from '../live-database';
import { print } from '../terminal';

export async function execute(): Promise<number> {
  await withLiveDatabase(() => print(['The schema is up to date.']), { upgrade: true });
  return 0;
}
