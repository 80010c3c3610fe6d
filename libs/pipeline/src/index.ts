export type { Placement, Stretch } from '#libs/store';
export * from './engine';
export * from './intake';
export * from './memory';
export * from './placements';
export * from './published-history';
export * from './relay';
export * from './watermark';
export * from './run-files';
