export * from './standing';
export * from './stream';
export * from './verifier';
