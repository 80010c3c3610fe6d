export * from './standing';
export * from './stream';
export * from './verifier';
export * from './statement';
export type { BookCheck } from './book-check';
export * from './csv';
export type { Holding } from './holdings';
export * from './stated-book';
export { StatedResults } from './stated';
