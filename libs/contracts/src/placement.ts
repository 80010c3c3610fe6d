import { z } from 'zod';
import { readJsonObject } from './json';
import { INPUT_TOPICS } from './topics';
import { time } from './values';

const offset = z.int().nonnegative();

/** The engine's record, on `expiry-settings`, of inputs that came out of time order. It is no input itself. */
export const placement = z.object({
  id: z.string(),
  type: z.literal('inputs.placed'),
  data: z.object({
    topic: z.enum(INPUT_TOPICS),
    partition: offset,
    firstOffset: offset,
    lastOffset: offset,
    notBefore: time,
  }),
});

type Placed = z.infer<typeof placement>['data'];

export function placementRecord(data: Placed): Buffer {
  const id = [data.topic, data.partition, data.firstOffset, data.lastOffset, data.notBefore].join('/');
  return Buffer.from(JSON.stringify({ id, type: 'inputs.placed', data }));
}

export function readPlacement(bytes: Uint8Array): Placed | undefined {
  return placement.safeParse(readJsonObject(bytes)).data?.data;
}
