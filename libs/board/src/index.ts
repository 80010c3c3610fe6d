export * from './board';
export * from './search';
export * from './views';
