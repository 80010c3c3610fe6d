export * from './csv';
export * from './fold';
export * from './line-store';
export * from './lines';
export * from './log';
export * from './quotes';
export * from './results';
export * from './names';
