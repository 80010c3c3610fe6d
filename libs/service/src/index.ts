export * from './chore';
export * from './context';
export * from './logging';
export * from './loop';
export * from './news';
export * from './serve';
export * from './service.module';
