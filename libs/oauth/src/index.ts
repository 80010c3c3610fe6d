export * from './client';
export * from './failures';
export * from './proxy';
