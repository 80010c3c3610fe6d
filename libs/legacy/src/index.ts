// What only old nights and old databases need. A newcomer can skip this folder: the table in
// libs/rules/src/behaviours.ts says when an old variant applies.

export * from './first-fixml';
export * from './first-symbols';
export * from './first-types';
export * from './lax-fixml';
export * from './settings';
export * from './stored';
