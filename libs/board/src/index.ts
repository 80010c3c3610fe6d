export * from './board';
export * from './figures';
export * from './search';
export * from './views';
