import type { InputRecord } from '#libs/pipeline';
import type { RawMessage } from './internals';

const LOG_APPEND_TIME = 1;
const NO_BYTES = Buffer.alloc(0);

/** A timestamp that the sender chose is no stamp. */
export function toRecord({ offset, value, timestamp, batchContext }: RawMessage): InputRecord {
  const stamp = batchContext.timestampType === LOG_APPEND_TIME ? Number(timestamp) : undefined;
  return { position: Number(offset), bytes: value ?? NO_BYTES, stamp };
}
