export * from './ndjson';
export * from './output-file';
export * from './paths';
