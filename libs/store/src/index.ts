export * from './books';
export * from './clock';
export * from './comparison';
export { Database, type Tx } from './database';
export {
  countFactsAfter,
  followIndexes,
  insertFacts,
  type NewFact,
  nextSpan,
  readRouted,
  saveRefusals,
  saveRoutings,
  type Span,
  type Verdict,
} from './facts';
export * from './outbox';
export * from './refusals';
export * from './sequencing';
export { Listener } from './signals';
export * from './sources';
export * from './status';
export * from './subjects';
export * from './upkeep';
