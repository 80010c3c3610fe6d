export type { User } from './access';
export { Allowance } from './allowance';
export { CaughtUp } from './caught-up';
export * from './feed';
export * as described from './openapi';
export { Caller, checked, download, lineOffset, searchWords } from './requests';
export * from './site';
