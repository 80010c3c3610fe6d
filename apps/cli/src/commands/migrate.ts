import { Environment } from '#libs/settings';
import { Database } from '#libs/store';
import { print } from '../terminal';

export async function execute(): Promise<number> {
  await (await Database.open(new Environment().databaseUrl)).close();
  print(['The schema is up to date.']);
  return 0;
}
