export * from './engine';
export * from './intake';
export * from './memory';
export * from './relay';
export * from './watermark';
export * from './run-files';
