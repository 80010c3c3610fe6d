export * from './context';
export * from './logging';
export * from './loop';
export * from './serve';
export * from './service.module';
