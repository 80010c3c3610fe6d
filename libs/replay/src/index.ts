export { restoreNamedInputs } from './archive';
export * from './input-topics';
export * from './replay';
export * from './state';
