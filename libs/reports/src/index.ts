export * from './member-fixml';
export * from './member-statement';
export * from './names';
export * from './positions';
export * from './story';
export * from './summary/summary';
export * from './text';
