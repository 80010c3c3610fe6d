export * from './dead-letter';
export * from './events';
export * from './inputs';
export * from './issues';
export * from './json';
export * from './limits';
export * from './read-input';
export * from './topics';
export * as values from './values';
