export * from './config';
export * from './environment';
export * from './heap';
export type { KafkaSettings, OAuthSettings } from './kafka';
