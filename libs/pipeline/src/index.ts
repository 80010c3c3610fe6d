export * from './draw-keys';
export * from './engine';
export { idKeyOf, keysNamedBy } from './ids';
export * from './intake';
export * from './published-history';
export * from './record-reader';
export * from './relay';
export * from './run-files';
export * from './watermark';
