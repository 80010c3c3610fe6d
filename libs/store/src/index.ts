export * from './arrivals';
export * from './books';
export { slicesOf } from './bulk';
export * from './clock';
export * from './comparison';
export { Database, SCHEMA, type Seed, type Tx } from './database';
export * from './draw-keys';
export * from './inbox';
export * from './inputs';
export * from './market';
export * from './outbox';
export * from './outlets';
export { type Arrival, packRecord, type StoredArrival, unpackRecord } from './runs';
export {
  contentOf,
  factOf,
  keyOf,
  type PackedInput,
  packFact,
  type TakenInput,
  unpackInput,
} from './packing';
export * from './placements';
export * from './refusals';
export * from './saves';
export type { Observer } from './sentry';
export { DatabaseTrouble } from './session';
export * from './sources';
export { followIndexes } from './spans';
export * from './status';
export * from './subjects';
export * from './tables';
export * from './upkeep';
