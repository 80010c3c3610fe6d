export * from './carryover';
export * from './stream';
export * from './verifier';
