export * from './instrument';
export * from './reports';
export * from './requests';
export * from './units';
export * from './xml';
