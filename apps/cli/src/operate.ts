import type { ActType, DataOf } from '#libs/contracts';
import { sendOperations } from '#libs/kafka';
import { Environment } from '#libs/settings';
import { kafkaClient } from './kafka-client';
import { print } from './terminal';

export async function operate<Type extends ActType>(type: Type, data: DataOf<Type>): Promise<number> {
  const [id] = await sendOperations(kafkaClient(), new Environment().rehearsal, type, [data]);
  print([`Sent ${type} as ${id}. The engine has yet to take or refuse it: see expiry status.`]);
  return 0;
}
