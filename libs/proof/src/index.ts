export * from './standing';
export * from './stream';
export * from './verifier';
export * from './statement';
export { StatedResults } from './stated';
