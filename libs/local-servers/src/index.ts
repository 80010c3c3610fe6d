export * from './keeper';
export * from './ports';
export * from './postgres';
