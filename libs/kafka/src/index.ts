export type { BatchHandler } from './batch-consumer';
export * from './batch-transport';
export * from './client';
export * from './log-ends';
export * from './publisher';
export * from './topic-reader';
export * from './topics';
