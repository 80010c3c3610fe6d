export * from './checkpoint';
export { packLines, type Section, unpackLines, writeSections } from './sections';
